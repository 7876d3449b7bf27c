"""Systems and plants from the action table and the Weibull table."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Unpack

from .. import checks
from ..display import printable
from ..errors import InputError
from ..models import imperfect_repair, transform
from ..notes import collect_notes, listed
from ..system import Action, Component, System, leaves, subsystems
from . import layouts, weibull
from .blocks import NamedBlock, Structure, by_layout, counted, read_structure, structure_sheet
from .grid import NoTableError
from .header import Layout, header_key
from .names import note_doubtful_names
from .reader import Options, read
from .sheet import Sheet


@dataclass(frozen=True, repr=False)
class PlantTable:
    """A table that has been read, and how it was understood.

    `system` is what the solvers take; `unrestricted` also has the actions that the `required`
    column rules out. `blocks` and `outline` describe the structure, `columns` are those present,
    and `name` is the file's.
    """

    system: System
    unrestricted: System
    blocks: Sequence[NamedBlock]
    outline: Sequence[str]
    units: str = ""
    columns: Sequence[str] = ()
    notes: Sequence[str] = ()
    name: str = ""

    @classmethod
    def of(cls, system: System) -> "PlantTable":
        """Describe a system that came from no table."""
        size = counted(len(leaves(system, Component)), "component")
        blocks = [NamedBlock.of(block) for block in subsystems(system)]
        outline = f"{size} in {counted(len(blocks), 'subsystem')}" + " in series" * bool(blocks[1:])
        kinds: dict[str, list[str]] = {}
        for named in blocks:
            kinds.setdefault(named.layout, []).append(named.name)
        return cls(system, system, blocks, [outline, *by_layout(kinds)])

    def __repr__(self) -> str:
        return "\n".join(map(printable, self.outline))


def read_system(
    source: Any,
    *,
    mission_length: float | None = None,
    structure: Any = None,
    **options: Unpack[Options],
) -> System:
    """Read an action table or a Weibull table as a system, ready for the solvers.

    Parameters
    ----------
    source
        The path of a CSV, TSV, xlsx, ods or xls file, or a DataFrame.
    mission_length
        Needed for a Weibull table, in the unit of its ages and scales.
    structure
        A structure table, or the name of its sheet in `source`, to use in place of the
        subsystem, train and k columns. Without these columns, the workbook is searched for one.
    options
        `encoding`, `decimal` or `sheet`, for a file that is ambiguous without them.

    Raises
    ------
    InputError
        Lists each fault with its row, column, value and remedy.

    Examples
    --------
    >>> from maintopt import cases
    >>> len(read_system(cases.path("examples", "actions")).leaves)
    6
    """
    return _system_table(source, mission_length, structure, options).system


def read_plant(
    source: Any,
    *,
    mission_length: float | None = None,
    structure: Any = None,
    **options: Unpack[Options],
) -> PlantTable:
    """Read a table as :func:`read_system` does, keeping its names, units and notes for a report."""
    with collect_notes() as notes:
        plant = _system_table(source, mission_length, structure, options)
    name = os.path.basename(source) if isinstance(source, str | os.PathLike) else ""
    return replace(plant, notes=notes, name=name)


def read_weibull_plant(source: Any, *, structure: Any = None, **options: Unpack[Options]) -> System:
    """Read a Weibull table as a plant of units, for `imperfect_repair.build` or a `Horizon`.

    The arguments are as in :func:`read_system`.
    """
    return weibull_table(source, 0.0, structure, options).system


def _system_table(
    source: Any, mission_length: float | None, structure: Any, options: Options
) -> PlantTable:
    """Read either layout as a system of components."""
    sheet, blocks = _read(source, structure, options, layouts.ACTION_UNITS, *layouts.WEIBULL_KINDS)
    if sheet.layout.name == layouts.ACTIONS.name:
        sheet.finish()
        if mission_length is not None:
            raise InputError(
                f"{sheet.name}: mission_length is {mission_length}, but an action table's "
                "reliabilities are fixed; leave it out, or use a Weibull table."
            )
        offered = blocks.join(_components(sheet))
    else:
        units = weibull.read_units(sheet)
        if mission_length is None:
            raise InputError(
                f"{sheet.name}: a Weibull table needs the mission's length; give mission_length "
                "(--mission-length), in the unit of the ages."
            )
        length = checks.number(mission_length, "mission", "mission_length")
        weibull.note_incredible_lives(sheet, units, length)
        offered = imperfect_repair.build(blocks.join(units), mission_length=length, required=False)
    required = _required(sheet)

    def restricted(part: Component) -> Component:
        if part.name not in required:
            return part
        return replace(part, actions=[a for a in part.actions if a.name in required[part.name]])

    system = transform(offered, restricted) if required else offered
    named, outline = blocks.named(system), blocks.outline()
    return PlantTable(system, offered, named, outline, str(sheet.units), list(sheet.headings))


def weibull_table(
    source: Any, mission_length: float, structure: Any, options: Options
) -> PlantTable:
    """Read a Weibull table as a plant of units."""
    sheet, blocks = _read(source, structure, options, *layouts.WEIBULL_KINDS)
    units = weibull.read_units(sheet)
    weibull.note_incredible_lives(sheet, units, mission_length)
    plant = blocks.join(units)
    named, outline = blocks.named(plant), blocks.outline()
    return PlantTable(plant, plant, named, outline, str(sheet.units), list(sheet.headings))


def _read(source: Any, structure: Any, options: Options, *bare: Layout) -> tuple[Sheet, Structure]:
    """Read a table of components, and its structure from wherever that is."""
    title = None
    if structure is None:
        try:
            sheet = read(source, *map(layouts.with_structure, bare), **options)
        except NoTableError:
            if (title := structure_sheet(source, options)) is None:
                raise
    if structure is not None or title:
        sheet = read(source, *bare, **options)
        if sheet.titles and isinstance(structure, str) and not os.path.exists(structure):
            title = structure
    sheet.unique("component", "action", advice=f"rename or remove one. {layouts.MODES_IN_SERIES}")
    if structure is None and title is None:
        for unread in (title for title in sheet.titles if header_key(title) == "structure"):
            sheet.note(
                f"the subsystem column gives the structure, and the sheet {unread!r} is not read; "
                "to use it, remove that column or name the sheet (--structure)."
            )
        return sheet, Structure(sheet)
    sheet.finish()
    note_doubtful_names(sheet)
    parts = sheet.groups("component")
    return sheet, read_structure(source if title else structure, parts, options, title)


def _required(sheet: Sheet) -> dict[str, set[str]]:
    """Return the actions marked as required, for each component that has any."""
    marked = [row for row in sheet.rows if row["required"]]
    if idle := [row["row"] for row in marked if row["cost"] == row["time"] == 0]:
        sheet.note(
            f"an action with no cost and no time is marked as required, in rows {listed(idle)}; "
            "mark only the jobs that meet the requirement."
        )
    required: dict[str, set[str]] = {}
    for row in marked:
        required.setdefault(row["component"], set()).add(row["action"])
    return required


def _components(sheet: Sheet) -> dict[str, Component]:
    return {
        name: Component(
            name,
            [
                Action(row["action"], reliability=row["reliability"], **sheet.work(row))
                for row in rows
            ],
        )
        for name, rows in sheet.groups("component").items()
    }
