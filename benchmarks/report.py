"""Write the measurements as the tables and the figure that the book includes."""

import math
from collections.abc import Iterable
from pathlib import Path
from statistics import median
from typing import Any

from maintopt import plots

FOLDER = Path(__file__).with_name("results")
Row = dict[str, Any]


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{float(f'{value:.3g}'):,g}"
    return f"{value:,}" if isinstance(value, int) else value


def _shown(measured: Row) -> Row:
    """Return a row with its headings, and with the ratio of its times if it has a baseline."""
    row = {"ours (s)" if key == "ours" else key: value for key, value in measured.items()}
    if "baseline" in row:
        seconds, same = row.pop("baseline"), row.pop("same optimum")
        finished, excess = row.pop("baseline finished", True), row.pop("baseline excess", 0)
        if not same and excess:
            same = f"HiGHS is over a limit by {excess:.0e}"
        elif not same and not finished:
            same = "HiGHS stopped short"
        ratio = "over " * (not finished) + _cell(seconds / measured["ours"])
        row |= {"baseline (s)": seconds, "times faster": ratio, "same optimum": same}
    return {key[0].upper() + key[1:]: _cell(value) for key, value in row.items()}


def text(name: str, content: str) -> None:
    (FOLDER / f"{name}.md").write_text(content, encoding="utf-8")


def table(name: str, measured: Iterable[Row]) -> list[Row]:
    """Print each row as it comes, store them all, and return them."""
    rows = []
    for row in measured:
        print(name, row, flush=True)
        rows.append(row)
    shown = list(map(_shown, rows))
    lines = [list(shown[0]), ["---"] * len(shown[0]), *(row.values() for row in shown)]
    text(name, "".join(f"| {' | '.join(line)} |\n" for line in lines))
    return rows


def scaling_chart(runs: list[Row]) -> None:
    sizes = sorted({run["components"] for run in runs})
    lines = {
        label: [median(r.get(key, math.nan) for r in runs if r["components"] == n) for n in sizes]
        for label, key in {"maintopt": "ours", "HiGHS": "baseline"}.items()
    }
    chart = plots.curves(sizes, lines, xlabel="Components", ylabel="Time (s)", log=True)
    chart.savefig(FOLDER / "scaling.png", dpi=110, metadata={"Software": None})
