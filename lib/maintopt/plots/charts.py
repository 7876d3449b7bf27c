"""Charts of numbers."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator, NullFormatter

from ..models.horizon import Horizon, Schedule
from ..models.imperfect_repair import Unit
from ..plan import Plan
from ..system import leaves
from .style import COLOURS, DASHES, MARKERS, canvas, legend


def curves(
    x: Any, lines: Mapping[str, Any], *, xlabel: str, ylabel: str, log: bool = False
) -> Figure:
    """Draw each of `lines` against `x`. Short lines get markers, and NaN leaves a gap."""
    x = np.asarray(x)
    with canvas(3.9, *lines.values()) as (chart, axes):
        styles = zip(cycle(COLOURS), cycle(DASHES), cycle(MARKERS))
        for (label, y), (colour, dash, marker) in zip(lines.items(), styles, strict=False):
            shape = marker if len(x) <= 15 else ""
            axes.plot(
                x, y, color=colour, linestyle=dash, marker=shape, fillstyle="none", label=label
            )
        axes.set(xlabel=xlabel, ylabel=ylabel)
        if log:
            axes.set(xscale="log", yscale="log")
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
                axis.set_minor_formatter(NullFormatter())
        elif x.dtype.kind == "i":
            axes.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
        axes.grid(color="0.9")
        legend(chart, axes)
    return chart


def bars(names: Sequence[str], parts: Mapping[str, Any], *, xlabel: str, ylabel: str) -> Figure:
    """Draw a bar for each name, stacked from `parts`."""
    with canvas(3.9, *parts.values()) as (chart, axes):
        base = np.zeros(len(names))
        for (label, heights), colour in zip(parts.items(), cycle(COLOURS)):
            axes.bar(
                range(len(names)), heights, bottom=base, color=colour, edgecolor="w", label=label
            )
            base = base + heights
        axes.set_xticks(range(len(names)), names, fontsize=10)
        axes.set(xlabel=xlabel, ylabel=ylabel)
        axes.grid(axis="y", color="0.9")
        legend(chart, axes)
    return chart


def frontier(plans: Sequence[Plan], *, cost_unit: str = "", time_unit: str = "") -> Figure:
    """Draw the plans of a frontier: reliability against cost, coloured by time."""
    cost, time, reliability = np.transpose([(p.cost, p.time, p.reliability) for p in plans])
    with canvas(3.9, cost, time, reliability) as (chart, axes):
        best = np.maximum.accumulate(reliability[np.argsort(cost)])
        axes.step(np.sort(cost), best, where="post", color="0.6", linewidth=1, zorder=1)
        dots = axes.scatter(cost, reliability, c=time, cmap="viridis", s=24, zorder=2)
        chart.colorbar(dots, label="Time" + f" ({time_unit})" * bool(time_unit))
        axes.set(xlabel="Cost" + f" ({cost_unit})" * bool(cost_unit), ylabel="Reliability")
        axes.grid(color="0.9")
    return chart


def schedule(horizon: Horizon, schedules: Mapping[str, Schedule]) -> Figure:
    """Draw schedules side by side, each with a row a component and a column a break."""
    units, breaks = leaves(horizon.plant, Unit), range(1, horizon.missions)
    marks = {
        "imperfect": ("o", COLOURS[1], "imperfect repair"),
        "replacement": ("s", COLOURS[0], "replacement"),
    }
    with canvas(1.5 + 0.21 * len(units)) as (chart, first):
        first.remove()
        panels = chart.subplots(1, len(schedules), sharey=True, squeeze=False)[0]
        for axes, (title, shown) in zip(panels, schedules.items(), strict=True):
            for kind, (marker, colour, label) in marks.items():
                points = [
                    (number, row)
                    for number, done in zip(breaks, shown.actions, strict=True)
                    for row, unit in enumerate(units)
                    if unit.name in done and unit.repair(done[unit.name]).kind == kind
                ]
                chart.data += (points,)
                label = label if axes is panels[0] else ""
                axes.scatter(
                    *np.reshape(points, (-1, 2)).T, marker=marker, color=colour, s=70, label=label
                )
            axes.set(xlabel="Break", xticks=breaks, xlim=(0.5, horizon.missions - 0.5))
            axes.set_title(f"{title}: cost {shown.cost:.2f}", fontsize=11)
            axes.grid(color="0.9")
        panels[0].set_yticks(range(len(units)), [unit.name for unit in units], fontsize=10)
        panels[0].set(ylabel="Component", ylim=(len(units) - 0.4, -0.6))
        legend(chart, panels[0])
    return chart


def timeline(spans: Sequence[tuple[str, float]], *, xlabel: str) -> Figure:
    """Draw consecutive spans of time, each given by its kind and its length, a row a kind."""
    lengths = np.array([length for _, length in spans])
    kinds = list(dict.fromkeys(kind for kind, _ in spans))
    with canvas(1.0 + 0.35 * len(kinds), lengths) as (chart, axes):
        rows = [kinds.index(kind) for kind, _ in spans]
        colours = [COLOURS[row % len(COLOURS)] for row in rows]
        axes.barh(rows, lengths, left=np.cumsum(lengths) - lengths, height=0.6, color=colours)
        axes.set_yticks(range(len(kinds)), kinds)
        axes.invert_yaxis()
        axes.set(xlabel=xlabel)
    return chart
