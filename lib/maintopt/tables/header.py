"""The kinds of table, and the search for a header row that fits one."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from ..errors import InputError
from .cells import REQUIRED, Column, header_key
from .sources import MAX_COLUMNS, Candidate

HEADER_ROWS = 100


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


def find_header(
    ways: list[Candidate], layouts: Sequence[Layout]
) -> tuple[Candidate, Layout, int, Sequence[Any]]:
    """Return the way of splitting that has a header, its layout, and the header's row."""
    complete, nearest, broken = [], None, None
    for way in ways:
        try:
            for number, cells in islice(way.rows, HEADER_ROWS):
                found = [(layout, layout.match(cells)) for layout in layouts]
                fits = [each for each, have in found if have.keys() >= set(each.required())]
                if fits:
                    complete.append((way, fits, number, cells))
                    break
                for layout, have in found:
                    score = len(have.keys() & layout.required())
                    if score > (nearest[0] if nearest else 0):
                        missing = [name for name in layout.required() if name not in have]
                        nearest = score, way.name, number, layout, missing
        except InputError as error:  # under the wrong delimiter, quotation marks need not pair up
            broken = error
    for way, fits, number, _ in complete:
        if len(fits) > 1:
            raise InputError(
                f"{way.name}, row {number}: the columns fit both the {fits[0].name} and "
                f"the {fits[1].name}; remove or rename the columns of one."
            )
    if len({way.name for way, *_ in complete}) > 1:
        names = " and ".join(way.name for way, *_ in complete)
        raise InputError(f"{names} each hold a table; name the sheet to read (--sheet).")
    if complete:
        way, (layout,), number, cells = complete[0]
        return way, layout, number, cells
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
