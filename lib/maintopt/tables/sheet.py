"""A table's rows, and the faults found in them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from ..errors import InputError
from .cells import Undecided
from .header import Layout
from .sources import Unreadable, log

MAX_FAULTS = 200

# One row's values by column name, and its number under "row".
Row = dict[str, Any]


@dataclass
class Sheet:
    """A table's rows, with the faults found so far. A faulty cell's value is None."""

    name: str
    layout: Layout
    rows: list[Row] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)
    unread: set[tuple[int, str]] = field(default_factory=set)
    headings: dict[str, str] = field(default_factory=dict)  # as typed, for the columns present

    def note(self, message: str) -> None:
        """Tell the user of a guess that could change the result."""
        log.warning("%s: %s", self.name, message)

    def fault(self, row: int, column: str, value: Any, remedy: str) -> None:
        value = value.text if isinstance(value, Unreadable | Undecided) else value
        shown = "a blank" if value is None else repr(str(value)[:60])
        self.unread.add((row, column))
        self.report(row, f"{self.name}, row {row}, column {column!r}: {shown}: {remedy}.")

    def report(self, row: int, message: str) -> None:
        """Note a fault, and stop reading once there are too many."""
        self.faults.append((row, message))
        if len(self.faults) >= MAX_FAULTS:
            self.finish()

    @contextmanager
    def at(self, row: Row) -> Iterator[None]:
        """Report a model's own refusal as a fault of this row."""
        try:
            yield
        except InputError as error:
            self.report(row["row"], f"{self.name}, row {row['row']}: {error}")

    def finish(self) -> None:
        """Raise one error that lists every fault, if there is any."""
        lines = [message for _, message in sorted(self.faults, key=lambda fault: fault[0])]
        if len(lines) >= MAX_FAULTS:
            lines.append(f"Reading stopped after {MAX_FAULTS} faults.")
        if lines:
            raise InputError("\n".join(lines))

    def groups(self, key: str) -> dict[Any, list[Row]]:
        """Return the rows for each value of a column, in order of first appearance."""
        found: dict[Any, list[Row]] = {}
        for row in self.rows:
            if row[key] is not None:
                found.setdefault(row[key], []).append(row)
        return found

    def unique(self, *keys: str) -> None:
        """Report rows that repeat an earlier one in all of these columns."""
        seen: dict[tuple[Any, ...], int] = {}
        for row in self.rows:
            values = tuple([row[key] for key in keys])
            if None not in values and seen.setdefault(values, row["row"]) != row["row"]:
                owner = f" for {keys[0]} {values[0]!r}" if len(keys) > 1 else ""
                remedy = f"already given{owner} in row {seen[values]}; rename or remove one"
                self.fault(row["row"], keys[-1], values[-1], remedy)
