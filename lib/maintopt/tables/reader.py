"""The one reader behind every table: find the header, read the cells, and list every fault."""

from collections.abc import Sequence
from typing import Any, TypedDict, Unpack

from .. import checks
from ..errors import InputError, TooLargeError
from . import cells as parse
from .cells import REQUIRED, CellError, Column, Numbers, Undecided
from .header import Layout, find_header
from .sheet import Row, Sheet
from .sources import MAX_COLUMNS, MAX_ROWS, Candidate, Unreadable, candidates, log, too_many_rows


class Options(TypedDict, total=False):
    """How to read a file that does not say.

    `encoding` is a codec name such as "cp1251", `decimal` is "." or ",", and `sheet` names
    a workbook's sheet.
    """

    encoding: str | None
    decimal: str | None
    sheet: str | None


def read(source: Any, *layouts: Layout, **options: Unpack[Options]) -> Sheet:
    """Read a table in whichever layout its header fits. The caller calls `finish`."""
    for option in options:
        checks.one_of(option, "table", "an option", list(Options.__annotations__))
    checks.one_of(options.get("decimal"), "table", "decimal", (None, ".", ","))
    with candidates(source, options.get("encoding"), options.get("sheet")) as ways:
        way, layout, number, header = find_header(ways, layouts)
        sheet = Sheet(way.name, layout)
        _read_rows(sheet, way, number, header, Numbers(options.get("decimal")))
    if not sheet.rows and not sheet.faults:
        raise InputError(f"{sheet.name}: there are no rows below the header; add the data.")
    _fill_in(sheet)
    return sheet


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
    sheet.headings = {column.name: str(header[index]) for column, index in used}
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
            raise too_many_rows(sheet.name)
        own = [cells[index] if index < len(cells) else None for _, index in used]
        if all(map(_blank, own)) or list(map(str, own)) == headings:
            continue
        if way.delimiter and (fault := _misaligned(cells, header, taken, way.delimiter)):
            sheet.fault(number, *fault)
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

    if percent.get("reliability"):
        top = max(sheet.rows, key=lambda row: row["reliability"] or 0, default=None)
        if top and 0 < (top["reliability"] or 0) <= 0.01:
            remedy = "the header says %, yet no value is above 1; write 71 for 71%, or drop the %"
            sheet.fault(top["row"], "reliability", f"{100 * top['reliability']:g}", remedy)
    for row, column in undecided:
        cell, row[column.name] = row[column.name], None
        try:
            row[column.name] = numbers.decide(cell, column, way.delimiter)
        except CellError as error:
            sheet.fault(row["row"], column.name, cell, str(error))


def _misaligned(
    cells: Sequence[str], header: Sequence[str], used: set[int], delimiter: str
) -> tuple[str, str, str] | None:
    """Return the column, value and remedy where a text row has not split as it was meant to."""
    last = len(header) - 1
    if len(cells) > len(header):
        # An unquoted decimal comma pushes digits into a column of notes.
        spilled = last not in used and cells[last].isdigit()
        if spilled or not all(map(_blank, cells[last + 1 :])):
            remedy = f"the row is longer than the header; quote any value with a {delimiter!r}"
            return header[last], delimiter.join(cells[last:]), remedy
    if not "".join(cells).isprintable():
        for heading, cell in zip(header, cells, strict=False):
            if any(line.count(delimiter) >= len(used) - 1 for line in cell.splitlines()[1:]):
                return heading, cell, "a quotation mark takes in the rows below; close or remove it"
    return None


def _read_cell(cell: Any, column: Column, numbers: Numbers, in_percent: bool) -> Any:
    if column.kind == "name":
        return parse.read_name(cell)
    if column.kind == "raw":
        if isinstance(cell, Unreadable):
            raise CellError(cell.remedy)
        return cell.strip() if isinstance(cell, str) else cell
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
