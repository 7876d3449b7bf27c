"""Tables of lives: a row for each unit, with its age or its dates, and whether it failed."""

import re
from dataclasses import dataclass
from datetime import date
from typing import Any, Unpack

from .. import checks
from ..errors import InputError
from .cells import CellError, Column
from .dates import ORDERS, day_number, read_dates
from .header import Layout, header_key
from .reader import Options, read
from .sheet import Row, Sheet

DAYS_IN = {"hours": 1 / 24, "days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}

_FAILED = {"failed", "failure", "fail", "broken"}
_SURVIVED = {"running", "working", "inservice", "survived", "survivor", "removed", "retired"}
_SURVIVED |= {"censored", "rightcensored", "suspended", "suspension", "notfailed"}
_WORDS = dict.fromkeys(_FAILED, True) | dict.fromkeys(_SURVIVED, False)
_INITIALS = {"f": True, "s": False, "c": False}
_ANSWERS = {"yes": True, "y": True, "true": True, "1": True}
_ANSWERS |= {"no": False, "n": False, "false": False, "0": False}

_TYPE = Column(
    "type",
    "name",
    "",
    "the equipment type; each gets a fit of its own",
    None,
    aliases=("component", "equipment", "model", "asset type", "component type", "equipment type"),
)
_OUTCOME = Column(
    "failed",
    "raw",
    "",
    "how the life ended: failed, or else running, removed, suspended or censored",
    aliases=("state", "status", "event", "outcome", "censor", "censored", "failure"),
)
_COUNT = Column("count", "whole", "units", "how many the row stands for", 1, aliases=("quantity",))
AGES = Layout(
    "table of lives by age",
    (
        _TYPE,
        Column(
            "age",
            "number",
            "service time",
            "the age at failure, or when last seen running",
            aliases=("time", "hours", "operating hours", "time to failure", "life", "lifetime"),
        ),
        _OUTCOME,
        Column(
            "entry",
            "number",
            "service time",
            "the age when the records began",
            0.0,
            aliases=("entry age", "age at entry"),
        ),
        _COUNT,
    ),
)
DATES = Layout(
    "table of lives by date",
    (
        _TYPE,
        Column(
            "installed",
            "raw",
            "date",
            "when it went into service, new",
            aliases=("start", "start date", "install date", "installation", "installation date"),
        ),
        Column(
            "ended",
            "raw",
            "date",
            "when it failed, or was last seen running",
            None,
            aliases=("failure date", "removal date", "removed", "end", "end date"),
        ),
        _OUTCOME,
        Column("records from", "raw", "date", "when its failures began to be recorded", None),
        _COUNT,
    ),
)


@dataclass(frozen=True)
class Lives:
    """The arguments of `fit_weibull` for each of the `types`, and the ages' `unit`, if known."""

    types: dict[str, dict[str, list[Any]]]
    unit: str | None


def _meanings(heading: str) -> dict[str, bool | None]:
    """Return whether each word means a failure. A yes or a 1 needs a heading or legend to say."""

    def answers(yes_means: bool | None) -> dict[str, bool | None]:
        return {} if yes_means is None else {k: yes == yes_means for k, yes in _ANSWERS.items()}

    asks = _WORDS.get(header_key(heading))
    # Under a heading that asks a question, F could also be "false".
    plain: dict[str, bool | None] = {**_WORDS, **(_INITIALS if asks is None else answers(asks))}
    legend = re.findall(r"(\w+)\s*[=:]\s*((?:not |in )?[a-z]+)", heading.casefold())
    stated = {code: plain.get(header_key(word)) for code, word in legend}
    if len(stated) == 1:
        [(code, failed)] = stated.items()
        if code in _ANSWERS and failed is not None:  # the opposite answer means the opposite
            return {**_WORDS, **answers(failed == _ANSWERS[code])}
    return {**_WORDS, **stated} if stated else plain


def _read_outcomes(sheet: Sheet) -> None:
    heading = sheet.headings["failed"]
    meanings = _meanings(heading)
    for cell, rows in sheet.groups("failed").items():
        text = re.sub(r"[.,]0+$|(?<=[a-z])[\s_-]+", "", str(cell).casefold())
        if meanings.get(text) is None:
            remedy = "write failed, or else running, removed, suspended or censored"
            if text in _ANSWERS:
                remedy = (
                    f"the heading {heading!r} does not say what this means; write failed or "
                    "running, or add a legend, as in 'status (1=failed)'"
                )
            sheet.fault(rows[0]["row"], "failed", cell, remedy)
        for row in rows:
            row["failed"] = meanings.get(text)
            row["gone"] = row["failed"] or text in ("removed", "retired")


def _set_ages(sheet: Sheet, row: Row, unit: str, begin: float | None, end: float | None) -> None:
    """Work out a row's age and its age at entry from its dates."""
    installed, ended = row["installed"], row["ended"]
    begin = begin if row["records from"] is None else row["records from"]
    if ended is None and row["gone"]:
        fault = "it failed or was removed, but has no end date; give one"
    elif ended is None and (ended := end) is None:
        fault = "it has no end date; give one, or the date on which the records end (--records-to)"
    elif ended < installed:
        fault = "it ends before it was installed; correct the dates"
    elif begin is not None and ended < begin:
        fault = "it ends before the records begin; correct the dates, or remove the row"
    elif end is not None and ended > end:
        fault = "it ends after the records do; correct the dates"
    else:
        row["age"] = (ended - installed) / DAYS_IN[unit]
        row["entry"] = 0.0 if begin is None else max(begin - installed, 0.0) / DAYS_IN[unit]
        return
    sheet.report(row["row"], f"{sheet.name}, row {row['row']}: {fault}.")


def _day(value: str | date | None, field: str, order: str | None) -> float | None:
    try:
        return None if value is None else day_number(value, order)
    except CellError:
        raise InputError(f"lives: {field} is {value!r}; give a date such as 2024-03-31.") from None


def read_lives(
    source: Any,
    *,
    unit: str | None = None,
    dates: str | None = None,
    records_from: str | date | None = None,
    records_to: str | date | None = None,
    **options: Unpack[Options],
) -> Lives:
    """Read a table of lives. The named options are for one that gives dates.

    Parameters
    ----------
    unit
        For the ages: "hours", "days" (the default), "weeks", "months" or "years".
    dates
        "day-first" or "month-first", where the table's own dates do not settle it.
    records_from, records_to
        When the records begin and end, for the rows that do not say. A unit that was installed
        before they begin enters late, and one with no end date ran until they end.
    """
    checks.one_of(unit, "lives", "unit", (None, *DAYS_IN))
    checks.one_of(dates, "lives", "dates", (None, *ORDERS))
    begin, end = _day(records_from, "records_from", dates), _day(records_to, "records_to", dates)
    sheet = read(source, AGES, DATES, **options)
    _read_outcomes(sheet)
    if "installed" in sheet.headings:
        read_dates(sheet, ("installed", "ended", "records from"), dates)
        sheet.finish()
        unit = unit or "days"
        for row in sheet.rows:
            _set_ages(sheet, row, unit, begin, end)
    elif (unit, dates, begin, end) != (None,) * 4:
        raise InputError(
            f"{sheet.name}: the table gives ages, but the options --unit, --dates, --records-from "
            "and --records-to are for dates; leave them out. Late entry goes in an 'entry' column."
        )
    else:
        bracketed = re.search(r"[(\[](.+)[)\]]", sheet.headings["age"])
        unit = bracketed[1] if bracketed else None
    sheet.finish()
    for row in sheet.rows:
        if row["entry"] > row["age"]:
            sheet.fault(row["row"], "entry", row["entry"], "give at most the row's age")
        if row["type"] is None and "type" in sheet.headings:
            sheet.fault(row["row"], "type", None, "give the equipment type")
    sheet.finish()
    arguments = {"ages": "age", "failed": "failed", "entry": "entry", "counts": "count"}
    types = {
        name: {argument: [row[column] for row in rows] for argument, column in arguments.items()}
        for name, rows in (sheet.groups("type") or {"all": sheet.rows}).items()
    }
    return Lives(types, unit)
