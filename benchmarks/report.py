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


def _write(name: str, rows: Iterable[Row]) -> None:
    rows = list(rows)
    lines = [list(rows[0]), ["---"] * len(rows[0]), *([*map(_cell, row.values())] for row in rows)]
    text = "".join(f"| {' | '.join(line)} |\n" for line in lines)
    (FOLDER / f"{name}.md").write_text(text, encoding="utf-8")


def _compared(row: Row, *labels: str) -> Row:
    same = row["same optimum"]
    if not same and row.get("baseline excess"):
        same = f"HiGHS is over a limit by {row['baseline excess']:.0e}"
    ratio = "over " * (not row.get("baseline finished", True)) + _cell(
        row["baseline"] / row["ours"]
    )
    times = {"Ours (s)": row["ours"], "Baseline (s)": row["baseline"]}
    names = {label.capitalize(): row[label] for label in labels}
    return names | times | {"Times faster": ratio, "Same optimum": same}


def write(results: dict[str, Any]) -> None:
    FOLDER.mkdir(exist_ok=True)
    (FOLDER / "machine.md").write_text(f"The machine: {results['machine']}.\n", encoding="utf-8")
    _write("scaling", (_compared(row, "components") for row in results["scaling"]))
    _write("awkward", (_compared(row, "case", "components") for row in results["awkward"]))
    _write("evolution", (_compared(row, "case") for row in results["evolution"]))
    _write("horizon", (_compared(row, "missions") for row in results["horizon"]))
    _write(
        "reading",
        (
            {key.capitalize().replace("mb", "MB"): x for key, x in row.items()}
            for row in results["reading"]
        ),
    )

    runs = results["scaling"] + results["largest"]
    sizes = sorted({run["components"] for run in runs})
    lines = {
        label: [median(r.get(key, math.nan) for r in runs if r["components"] == n) for n in sizes]
        for label, key in {"maintopt": "ours", "HiGHS": "baseline"}.items()
    }
    chart = plots.curves(sizes, lines, xlabel="Components", ylabel="Time (s)", log=True)
    chart.savefig(FOLDER / "scaling.png", dpi=110, metadata={"Software": None})
    _write(
        "largest",
        (
            {
                "Components": row["components"],
                "Ours (s)": row["ours"],
                "Times the median for 10,000": row["ours"] / lines["maintopt"][-2],
                "Peak memory (MB)": row["megabytes"],
                "Proven": row["proven"],
            }
            for row in results["largest"]
        ),
    )
