"""Systems and plants from the action table and the Weibull table."""

from collections.abc import Mapping
from typing import Any, Unpack

from ..errors import InputError
from ..lifetime import Weibull
from ..models import imperfect_repair, two_modes
from ..system import Action, Component, KOutOfN, Parallel, Part, Series, System
from . import layouts
from .cells import header_key
from .reader import Options, read
from .sheet import Row, Sheet
from .sources import log

# The names that say what kind of repair an action is, where the table does not.
_KINDS = {
    "replacement": ("replacement", "replace", "renew", "renewal"),
    "minimal": ("minimal", "minimalrepair"),
    "none": ("none", "nothing", "donothing", "leave", "noaction"),
    "imperfect": ("imperfect", "imperfectrepair"),
}
_KIND_OF = {word: kind for kind, words in _KINDS.items() for word in words}


def read_system(
    source: Any, *, mission_length: float | None = None, **options: Unpack[Options]
) -> System:
    """Read an action table or a Weibull table as a system, ready for the solvers.

    Parameters
    ----------
    source
        The path of a CSV, TSV or xlsx file, or a DataFrame.
    mission_length
        Needed for a Weibull table, in the unit of its ages and scales.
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
    sheet = read(source, layouts.ACTIONS, layouts.WEIBULL, **options)
    sheet.unique("component", "action")
    check_structure(sheet)
    if sheet.layout is layouts.WEIBULL:
        plant = arrange(sheet, _units(sheet))
        if mission_length is None:
            raise InputError(
                f"{sheet.name}: a Weibull table needs the mission's length; give mission_length "
                "(--mission-length), in the unit of the ages."
            )
        return imperfect_repair.build(plant, mission_length=mission_length)
    sheet.finish()
    if mission_length is not None:
        raise InputError(
            f"{sheet.name}: mission_length is {mission_length}, but an action table's "
            "reliabilities are fixed; leave it out, or use a Weibull table."
        )

    def action(row: Row) -> Action:
        return Action(
            row["action"], cost=row["cost"], time=row["time"], reliability=row["reliability"]
        )

    groups = sheet.groups("component").items()
    return arrange(sheet, {name: Component(name, list(map(action, rows))) for name, rows in groups})


def read_weibull_plant(source: Any, *, structure: Any = None, **options: Unpack[Options]) -> System:
    """Read a Weibull table as a plant of units, for `imperfect_repair.build` or a `Horizon`.

    A separate `structure` table may stand in for the subsystem column.
    """
    sheet = read(source, layouts.WEIBULL if structure is None else layouts.WEIBULL_UNITS, **options)
    sheet.unique("component", "action")
    if structure is not None:
        return read_structure(structure, _units(sheet), options)
    check_structure(sheet)
    return arrange(sheet, _units(sheet))


def read_structure(source: Any, parts: Mapping[str, Part], options: Options) -> System:
    """Arrange parts as a separate table of subsystem, component and k says."""
    sheet = read(source, layouts.STRUCTURE, **options)
    check_structure(sheet)
    match_names(sheet, "component", parts, complete=True)
    sheet.finish()
    return arrange(sheet, parts)


def match_names(sheet: Sheet, key: str, names: Mapping[str, Any], *, complete: bool) -> None:
    """Report names that the main table lacks and, if `complete`, its names that are not here."""
    groups = sheet.groups(key)
    for name, rows in groups.items():
        if name not in names:
            sheet.fault(rows[0]["row"], key, name, f"the other tables have no such {key}; add it")
    for name in names:
        if complete and name not in groups:
            sheet.report(0, f"{sheet.name}: there is no row for {key} {name!r}; add one.")


def check_structure(sheet: Sheet) -> None:
    """Report a k that is too large, and warn of names that differ only in case or spacing."""
    for name, rows in sheet.groups("subsystem").items():
        count = len({row["component"] for row in rows})
        if (rows[0]["k"] or 1) > count:
            remedy = f"subsystem {name!r} has {count} components; give a k from 1 to {count}"
            sheet.fault(rows[0]["row"], "k", rows[0]["k"], remedy)
    for key in ("subsystem", "component"):
        spellings: dict[str, str] = {}
        for name in sheet.groups(key):
            other = spellings.setdefault("".join(name.casefold().split()), name)
            if other != name:
                log.warning("%s: %r and %r are read as two %ss.", sheet.name, other, name, key)


def arrange(sheet: Sheet, parts: Mapping[str, Part]) -> System:
    """Put each subsystem's parts in parallel or k-out-of-n, and the subsystems in series."""
    blocks: list[System] = []
    for rows in sheet.groups("subsystem").values():
        members = [parts[name] for name in dict.fromkeys(row["component"] for row in rows)]
        blocks.append(KOutOfN(rows[0]["k"], *members) if rows[0]["k"] > 1 else Parallel(*members))
    return Series(*blocks)


def _units(sheet: Sheet) -> dict[str, Part]:
    for row in sheet.rows:
        if row["kind"] is not None and header_key(row["kind"]) not in _KIND_OF:
            sheet.fault(row["row"], "kind", row["kind"], f"write one of {', '.join(_KINDS)}")
    faulty = {number for number, _ in sheet.unread}
    units = {}
    for name, rows in sheet.groups("component").items():
        if not any(row["row"] in faulty for row in rows):
            with sheet.at(rows[0]):
                units[name] = _unit(rows)
    sheet.finish()
    return units


def _unit(rows: list[Row]) -> Part:
    def repair(row: Row) -> imperfect_repair.Repair:
        word = header_key(row["kind"] or row["action"].replace("(", " "))
        kind = _KIND_OF.get(word, "imperfect")
        return imperfect_repair.Repair(row["action"], cost=row["cost"], time=row["time"], kind=kind)

    first = rows[0]
    names = ("age", "working", "fixed cost", "fixed time", "hazard constant", "failure cost")
    shared: dict[str, Any] = arguments(first, *names) | {
        "life": Weibull(shape=first["shape"], scale=first["scale"]),
        "repairs": [repair(row) for row in rows],
    }
    shape, scale = first["non-maintainable shape"], first["non-maintainable scale"]
    if shape is None and scale is None and first["coupling"] == 1:
        return imperfect_repair.Unit(first["component"], **shared)
    if shape is None or scale is None:
        raise InputError(
            "a second failure mode needs its non-maintainable shape and scale; add both."
        )
    shared |= arguments(first, "coupling", "calendar age")
    second = Weibull(shape=shape, scale=scale)
    return two_modes.Unit(first["component"], non_maintainable=second, **shared)


def arguments(row: Row, *names: str) -> dict[str, Any]:
    """Return some of a row's values as keyword arguments."""
    return {name.replace(" ", "_"): row[name] for name in names}
