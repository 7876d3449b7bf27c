"""The findings of the whole book.

A notebook stores the findings of the ledger that it shows. A copy is bundled with the library,
so that the pages that sum them up run without the other notebooks.
"""

import csv
import json
from collections import Counter
from dataclasses import astuple, fields
from pathlib import Path

from .. import cases
from .findings import METADATA, VERDICTS, Claim, Finding, claims

SOURCES = ("wang", "deng", "wei", "pandey")


def stored_findings(folder: str | Path) -> list[Finding]:
    """Return the findings of every ledger shown in a folder's executed notebooks."""
    return [
        Finding(**record)
        for notebook in sorted(Path(folder).glob("*.ipynb"))
        for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        for output in cell.get("outputs", [])
        for record in output.get("metadata", {}).get(METADATA, [])
    ]


def bundle_findings(chapters: Path) -> None:
    """Copy each source's findings from its notebooks to the library's data."""
    for source in SOURCES:
        with cases.path(source, "findings").open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file, lineterminator="\n")
            writer.writerow(field.name for field in fields(Finding))
            writer.writerows(map(astuple, stored_findings(chapters / source)))


def book_claims(source: str) -> list[Claim]:
    """Return a source's claims, as the book found them."""
    return claims(Finding(**row) for row in cases.records(source, "findings"))


def tally() -> list[dict[str, str | int]]:
    """Count the claims: a row for each verdict, and a column for each source."""
    counts = {name.title(): Counter(c.verdict for c in book_claims(name)) for name in SOURCES}
    counts["all"] = sum(counts.values(), Counter())
    return [
        {"verdict": verdict, **{name: count[verdict] for name, count in counts.items()}}
        for verdict in VERDICTS
    ]
