"""The one reader behind every table: find the header, read the cells, and list every fault."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, TypedDict, Unpack

from .. import checks
from ..errors import InputError, TooLargeError
from . import cells as parse
from .cells import REQUIRED, CellError, Column, Numbers, Undecided, header_key
from .sources import MAX_COLUMNS, MAX_ROWS, Candidate, Unreadable, candidates, log

MAX_FAULTS = 200
HEADER_ROWS = 100

# One row's values by column name, and its number under "row".
Row = dict[str, Any]


class Options(TypedDict, total=False):
    """How to read a file that does not say.

    `encoding` is a codec name such as "cp1251", `decimal` is "." or ",", and `sheet` names
    a workbook's sheet.
    """

    encoding: str | None
    decimal: str | None
    sheet: str | None


@dataclass(frozen=True)
class Layout:
    """A kind of table. The `carried` names, outermost first, run on down blank cells."""

    name: str
    columns: tuple[Column, ...]
    carried: tuple[str, ...] = ()

    def required(self) -> list[str]:
        return [column.name for column in self.columns if column.default is REQUIRED]

    def match(self, header: Sequence[Any]) -> dict[str, list[int]]:
        """Return the positions in a header row of each of this layout's columns."""
        positions: dict[str, list[int]] = {}
        for index, cell in enumerate(header[: MAX_COLUMNS + 1]):
            positions.setdefault(header_key(cell), []).append(index)
        # A column's own name comes last, so that it wins over an alias.
        keys = ((c.name, header_key(n)) for c in self.columns for n in (*c.aliases, c.name))
        return {name: positions[key] for name, key in keys if key in positions}


@dataclass
class Sheet:
    """A table's rows, with the faults found so far. A faulty cell's value is None."""

    name: str
    layout: Layout
    rows: list[Row] = field(default_factory=list)
    faults: list[tuple[int, str]] = field(default_factory=list)
    unread: set[tuple[int, str]] = field(default_factory=set)

    def fault(self, row: int, column: str, value: Any, remedy: str) -> None:
        value = value.text if isinstance(value, Unreadable | Undecided) else value
        shown = "a blank" if value is None else repr(str(value)[:60])
        self.unread.add((row, column))
        self.faults.append((row, f"{self.name}, row {row}, column {column!r}: {shown}: {remedy}."))
        if len(self.faults) >= MAX_FAULTS:
            self.finish()

    @contextmanager
    def at(self, row: Row) -> Iterator[None]:
        """Report a model's own refusal as a fault of this row."""
        try:
            yield
        except InputError as error:
            self.faults.append((row["row"], f"{self.name}, row {row['row']}: {error}"))
            if len(self.faults) >= MAX_FAULTS:
                self.finish()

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


def read(source: Any, *layouts: Layout, **options: Unpack[Options]) -> Sheet:
    """Read a table in whichever layout its header fits. The caller calls `finish`."""
    for option in options:
        checks.one_of(option, "table", "an option", list(Options.__annotations__))
    checks.one_of(options.get("decimal"), "table", "decimal", (None, ".", ","))
    with candidates(source, options.get("encoding"), options.get("sheet")) as ways:
        way, layout, number, header = _find_header(ways, layouts)
        sheet = Sheet(way.name, layout)
        _read_rows(sheet, way, number, header, Numbers(options.get("decimal")))
    if not sheet.rows and not sheet.faults:
        raise InputError(f"{sheet.name}: there are no rows below the header; add the data.")
    _fill_in(sheet)
    return sheet


def _find_header(
    ways: list[Candidate], layouts: Sequence[Layout]
) -> tuple[Candidate, Layout, int, Sequence[Any]]:
    complete, nearest, broken = [], None, None
    for way in ways:
        try:
            for number, cells in islice(way.rows, HEADER_ROWS):
                found = [(layout, layout.match(cells)) for layout in layouts]
                fits = [each for each, have in found if have.keys() >= set(each.required())]
                if len(fits) > 1:
                    raise _HeaderError(
                        f"{way.name}, row {number}: the columns fit both the {fits[0].name} and "
                        f"the {fits[1].name}; remove or rename the columns of one."
                    )
                if fits:
                    complete.append((way, fits[0], number, cells))
                    break
                for layout, have in found:
                    score = len(have.keys() & layout.required())
                    if score > (nearest[0] if nearest else 0):
                        missing = [name for name in layout.required() if name not in have]
                        nearest = score, way.name, number, layout, missing
        except _HeaderError as error:
            raise InputError(str(error)) from None
        except InputError as error:  # under the wrong delimiter, quotation marks need not pair up
            broken = error
    if len({way.name for way, *_ in complete}) > 1:
        names = " and ".join(way.name for way, *_ in complete)
        raise InputError(f"{names} each hold a table; name the sheet to read (--sheet).")
    if complete:
        return complete[0]
    if nearest:
        _, name, number, layout, missing = nearest
        raise InputError(
            f"{name}, row {max(number, 0)}: missing column {', '.join(map(repr, missing))}; the "
            f"{layout.name} needs {', '.join(layout.required())}."
        )
    wanted = "; or ".join(", ".join(layout.required()) for layout in layouts)
    raise broken or InputError(
        f"{ways[0].name if ways else 'the workbook'}: it is empty, or has no header in its first "
        f"{HEADER_ROWS} rows; add a row with the columns {wanted}."
    )


class _HeaderError(Exception):
    """A fault in a header, which no other way of splitting the file can mend."""


def _blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def _read_rows(
    sheet: Sheet, way: Candidate, header_row: int, header: Sequence[Any], numbers: Numbers
) -> None:
    if not all(_blank(cell) for cell in header[MAX_COLUMNS:]):
        raise TooLargeError(f"{sheet.name}: there are over {MAX_COLUMNS:,} columns; remove some.")
    found = sheet.layout.match(header)
    for name, (_, *again) in found.items():
        for index in again:
            sheet.fault(header_row, name, header[index], "the column is there twice; rename one")
    sheet.finish()
    used = [(c, found[c.name][0]) for c in sheet.layout.columns if c.name in found]
    taken = {index for _, index in used}
    ignored = [str(x) for i, x in enumerate(header) if i not in taken and not _blank(x)]
    if ignored:
        log.info("%s: ignoring the columns %s", sheet.name, ", ".join(map(repr, ignored)))
    percent = {
        c.name: c.kind == "probability"
        and any(x in str(header[i]).lower() for x in ("%", "percent"))
        for c, i in used
    }
    blank_row = dict.fromkeys(column.name for column in sheet.layout.columns)
    headings, undecided = [header[index] for _, index in used], []
    known: dict[tuple[str, str], Any] = {}  # saves reading a repeated cell again
    spellings: dict[str, str] = {}  # names that look the same take the first one's spelling

    for number, cells in way.rows:
        if number > MAX_ROWS:
            raise TooLargeError(f"{sheet.name}: there are over {MAX_ROWS:,} rows; split the plant.")
        own = [cells[index] if index < len(cells) else None for _, index in used]
        if all(map(_blank, own)) or list(map(str, own)) == headings:
            continue
        if way.delimiter and len(cells) > len(header):
            spilled = len(header) - 1 not in taken and cells[len(header) - 1].isdigit()
            if spilled or not all(map(_blank, cells[len(header) :])):
                remedy = (
                    f"the row is longer than the header; quote any value with a {way.delimiter!r}"
                )
                sheet.fault(
                    number, str(header[-1]), way.delimiter.join(cells[len(header) - 1 :]), remedy
                )
                continue
        row: Row = blank_row | {"row": number}
        for (column, _), cell in zip(used, own, strict=True):
            if _blank(cell):
                continue
            value = known.get((column.name, cell)) if type(cell) is str else None
            try:
                if value is None:
                    value = _read_cell(cell, column, numbers, percent[column.name])
                    if column.kind == "name":
                        value = spellings.setdefault(parse.appearance(value), value)
                    if type(cell) is str and len(known) < 100_000:
                        known[column.name, cell] = value
            except CellError as error:
                sheet.fault(number, column.name, cell, str(error))
            if isinstance(value, Undecided):
                undecided.append((row, column))
            row[column.name] = value
        sheet.rows.append(row)

    for row, column in undecided:
        cell, row[column.name] = row[column.name], None
        try:
            row[column.name] = numbers.decide(cell, column, way.delimiter)
        except CellError as error:
            sheet.fault(row["row"], column.name, cell, str(error))


def _read_cell(cell: Any, column: Column, numbers: Numbers, in_percent: bool) -> Any:
    if column.kind == "name":
        return parse.read_name(cell)
    return (
        parse.read_flag(cell) if column.kind == "flag" else numbers.read(cell, column, in_percent)
    )


def _fill_in(sheet: Sheet) -> None:
    """Carry names down, share values within groups, apply defaults, and report what is blank."""
    above: Row = dict.fromkeys(sheet.layout.carried)
    for row in sheet.rows:
        for name in sheet.layout.carried:
            if row[name] is None and (row["row"], name) not in sheet.unread:
                row[name] = above[name]
            if row[name] != above[name]:
                break  # an inner name does not run on into a new group
        above = row

    grouped = {key: sheet.groups(key) for key in {c.per for c in sheet.layout.columns if c.per}}
    for column in sheet.layout.columns:
        name = column.name
        groups = grouped[column.per].values() if column.per else ([row] for row in sheet.rows)
        for rows in groups:
            first = next((row for row in rows if row[name] is not None), None)
            if first is None and column.default is REQUIRED:
                if not any((row["row"], name) in sheet.unread for row in rows):
                    sheet.fault(rows[0]["row"], name, None, f"give {column.meaning}")
                continue
            for row in rows:
                if row[name] is None:
                    row[name] = column.default if first is None else first[name]
                elif first is not None and row[name] != first[name]:
                    remedy = (
                        f"row {first['row']} has {first[name]!r} for {column.per} "
                        f"{row[column.per or '']!r}; a {column.per} has one {name}, so correct "
                        f"this or rename the {column.per}"
                    )
                    sheet.fault(row["row"], name, row[name], remedy)
