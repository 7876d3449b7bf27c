"""Published against computed, with each verdict derived from the numbers."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from decimal import Decimal
from html import escape
from pathlib import Path
from typing import Any

from . import cases, checks
from .display import Table, table
from .errors import InputError

__all__ = ["VERDICTS", "Finding", "Ledger", "matches", "stored_findings"]

VERDICTS = ("reproduced", "improved", "differs", "not checkable")
_METADATA = "maintopt_findings"


def _last_digit(printed: str) -> float:
    return 10.0 ** int(Decimal(printed).as_tuple().exponent)


def matches(printed: str, computed: float) -> bool:
    """Return whether a value rounds to what was printed.

    >>> matches("426.97", 426.967), matches("929.88", 928.98)
    (True, False)
    """
    return bool(abs(computed - float(printed)) <= _last_digit(printed) * (0.5 + 1e-9))


@dataclass(frozen=True)
class Finding:
    """One published result. `section` is the label of the book's section with the evidence."""

    key: str
    result: str
    published: str
    evaluated: str
    computed: str
    verdict: str
    reason: str
    section: str


class Ledger:
    """A study's published results, each of which must get a finding before the ledger shows.

    A finding that differs, or cannot be checked, takes its reason from the published file's
    note, or from `why`, which can quote computed values.
    """

    def __init__(self, source: str, study: str = "published") -> None:
        self._published = {row["key"]: row for row in cases.records(source, study)}
        self._findings: dict[str, Finding] = {}
        self._place = f"{source}/{study}"

    def published(self, key: str) -> str:
        """Return a result as it was printed."""
        checks.one_of(key, self._place, "key", list(self._published))
        return self._published[key]["value"]

    def _note(self, key: str, computed: str, verdict: str, why: str, evaluated: str = "") -> None:
        value, row = self.published(key), self._published[key]
        reason = "" if verdict == "reproduced" else why or row["note"]
        if verdict in VERDICTS[2:] and not reason:
            raise InputError(
                f"{self._place}: {key!r} was published as {value} and computed as {computed}; "
                "say why, and what was tried."
            )
        finding = Finding(
            key, row["result"], value, evaluated, computed, verdict, reason, row["section"]
        )
        self._findings[key] = finding

    def _text(self, key: str, value: float) -> str:
        if isinstance(value, int):
            return str(value)
        places = max(
            -int(Decimal(self.published(key)).as_tuple().exponent), 5 if abs(value) < 1 else 2
        )
        return f"{value:.{places}f}"

    def check(self, key: str, computed: float | str, why: str = "") -> None:
        """Compare a number to the printed digits, or a statement letter for letter."""
        if isinstance(computed, str):
            same, text = computed == self.published(key), computed
        else:
            same, text = matches(self.published(key), computed), self._text(key, computed)
        self._note(key, text, "reproduced" if same else "differs", why)

    def cells(self, key: str, pairs: Iterable[tuple[str, float]], why: str = "") -> None:
        """Compare a table's cells, each given as printed and as computed."""
        agree = [matches(printed, computed) for printed, computed in pairs]
        verdict = "reproduced" if agree and all(agree) else "differs"
        self._note(key, f"{sum(agree)} of {len(agree)} agree", verdict, why)

    def optimum(self, key: str, best: Any, given: Any = None, *, of: str, why: str = "") -> None:
        """Compare a published optimum with a proven one, and with the published plan, `given`.

        `of` is "reliability" or "cost". An optimum is an improvement if it beats the published
        value by a whole last digit, and beats the published plan under our own evaluation.
        """
        if not best.optimal:
            raise InputError(f"{self._place}: the plan for {key!r} is not proven; solve it fully.")
        printed, value, sign = self.published(key), getattr(best, of), -1 if of == "cost" else 1
        own = None if given is None else getattr(given, of)
        beats_plan = own is not None and sign * (value - own) > 1e-9 * abs(own)
        ahead = sign * (value - float(printed))
        clearly = ahead >= _last_digit(printed)
        if clearly if own is None else beats_plan and (clearly or matches(printed, own)):
            verdict = "improved"
        else:
            verdict = "reproduced" if matches(printed, value) else "differs"
        self._note(
            key, self._text(key, value), verdict, why, "" if own is None else self._text(key, own)
        )

    def unknown(self, key: str, why: str = "") -> None:
        """Note a result that the source gives too little to check."""
        self._note(key, "", "not checkable", why)

    def findings(self) -> list[Finding]:
        """Return the findings, in the order of the published file."""
        if missing := [key for key in self._published if key not in self._findings]:
            raise InputError(f"{self._place}: there is no finding for {missing}; check each.")
        return [self._findings[key] for key in self._published]

    def _table(self) -> tuple[Table, list[str]]:
        findings, rows = self.findings(), []
        notes = list(dict.fromkeys(f.reason for f in findings if f.reason))
        planned = any(f.evaluated for f in findings)
        for f in findings:
            mark = f" [{notes.index(f.reason) + 1}]" if f.reason else ""
            rows.append(
                {"result": f.result, "verdict": f.verdict + mark, "published": f.published}
                | ({"its plan gives": f.evaluated} if planned else {})
                | {"computed": f.computed}
            )
        return table(rows), notes

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        grid, notes = self._table()
        text = "\n".join([repr(grid), *(f"[{n}] {note}" for n, note in enumerate(notes, 1))])
        items = "".join(f"<li>{escape(note)}</li>" for note in notes)
        html = f'{grid._repr_html_()}<ol class="maintopt-notes">{items}</ol>'
        stored = [asdict(finding) for finding in self.findings()]
        return {"text/plain": text, "text/html": html}, {_METADATA: stored}


def stored_findings(folder: str | Path) -> list[Finding]:
    """Return the findings of every ledger shown in a folder's executed notebooks."""
    return [
        Finding(**record)
        for notebook in sorted(Path(folder).glob("*.ipynb"))
        for cell in json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        for output in cell.get("outputs", [])
        for record in output.get("metadata", {}).get(_METADATA, [])
    ]
