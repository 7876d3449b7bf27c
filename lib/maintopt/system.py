"""Components, their actions, and the blocks that join them into a system."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from html import escape
from itertools import islice
from typing import TypeAlias, TypeVar

from . import checks
from .display import html_box, printable, table
from .errors import InputError, TooLargeError

MAX_DEPTH = 200
_SHOWN_LINES = 60


@dataclass(frozen=True, slots=True)
class Action:
    """One thing that can be done to a component during a break.

    The component that lists the action checks it, so that an error can name both.

    Parameters
    ----------
    name
        Unique within its component.
    cost, time
        What the action uses of the budget and of the break, in any consistent units.
    reliability
        The probability that the component then survives the mission.
    performance
        For a multi-state component, in place of `reliability`: the probability of each
        capacity at the end of the mission.
    """

    name: str
    _: KW_ONLY
    cost: float = 0.0
    time: float = 0.0
    reliability: float | None = None
    performance: Mapping[float, float] | None = field(default=None, hash=False)


def _checked(action: Action, owner: str) -> Action:
    if not isinstance(action, Action):
        raise InputError(f"{owner}: actions holds {action!r}; list only Action objects.")
    checks.name(action.name, f"{owner}, an action")
    place = f"{owner}, action {action.name!r}"
    cost = checks.number(action.cost, place, "cost")
    time = checks.number(action.time, place, "time")
    if (action.reliability is None) == (action.performance is None):
        raise InputError(
            f"{place}: reliability is {action.reliability} and performance is "
            f"{action.performance}; give exactly one of them."
        )
    if action.performance is None:
        reliability = checks.probability(action.reliability, place, "reliability")
        return Action(action.name, cost=cost, time=time, reliability=reliability)
    if not isinstance(action.performance, Mapping):
        raise InputError(
            f"{place}: performance is {action.performance!r}; give {{capacity: probability}}."
        )
    performance = {
        checks.number(capacity, place, "a capacity in performance"): checks.probability(
            share, place, f"the performance probability of capacity {capacity}"
        )
        for capacity, share in action.performance.items()
    }
    total = math.fsum(performance.values())
    if abs(total - 1) > 1e-9:
        raise InputError(
            f"{place}: the probabilities in performance sum to {total:.12g}; make them sum to 1."
        )
    if abs(total - 1) > 1e-15:
        performance = {capacity: share / total for capacity, share in performance.items()}
    return Action(action.name, cost=cost, time=time, performance=performance)


@dataclass(frozen=True)
class Part:
    """Anything that stands at a leaf of a system: a component, or a model's unit."""

    name: str

    def __post_init__(self) -> None:
        checks.name(self.name, "component")

    @property
    def place(self) -> str:
        """How an error message refers to this part."""
        return f"component {self.name!r}"


@dataclass(frozen=True)
class Component(Part):
    """A part of a system, with the actions of which a plan takes exactly one.

    >>> Component("pump", [Action("replace", cost=-40, reliability=0.98)])
    Traceback (most recent call last):
    maintopt.errors.InputError: component 'pump', action 'replace': cost is -40; ...
    """

    actions: Sequence[Action]

    def __post_init__(self) -> None:
        super().__post_init__()
        place = self.place
        listed = self.actions if hasattr(self.actions, "__iter__") else ()
        actions = tuple(_checked(action, place) for action in listed)
        if not actions:
            raise InputError(f"{place}: actions is {self.actions!r}; list at least one Action.")
        checks.distinct((action.name for action in actions), place, "action")
        if len({action.performance is None for action in actions}) > 1:
            raise InputError(
                f"{place}: some actions give reliability and others performance; use one kind."
            )
        object.__setattr__(self, "actions", actions)

    def _repr_html_(self) -> str:
        effect = "reliability" if self.actions[0].performance is None else "performance"
        rows = (
            {"action": a.name, "cost": a.cost, "time": a.time, effect: getattr(a, effect)}
            for a in self.actions
        )
        return table(rows, self.name)._repr_html_()


@dataclass(frozen=True, init=False, repr=False)
class Block:
    """Parts joined so that the block works when `k` of them do."""

    k: int
    parts: tuple["System", ...]
    leaves: tuple[Part, ...] = field(compare=False)
    depth: int = field(compare=False)

    def _join(self, k: int, parts: tuple["System", ...]) -> None:
        place = type(self).__name__
        if not parts:
            raise InputError(f"{place}: there are no parts; give at least one component.")
        found: list[Part] = []
        depth = 1
        for part in parts:
            if isinstance(part, Block):
                found += part.leaves
                depth = max(depth, part.depth + 1)
            elif isinstance(part, Part):
                found.append(part)
            else:
                raise InputError(
                    f"{place}: a part is {part!r:.80}; give components or blocks, and unpack "
                    "a list with *."
                )
        if depth > MAX_DEPTH:
            raise TooLargeError(
                f"{place}: blocks are nested more than {MAX_DEPTH} deep; give one block many "
                "parts, as in Series(*parts)."
            )
        checks.distinct((leaf.name for leaf in found), place, "component")
        k = checks.whole(k, place, "k", least=1, most=len(parts))
        self.__dict__.update(k=k, parts=parts, leaves=tuple(found), depth=depth)

    def _outline(self, indent: str = "") -> Iterator[str]:
        kind = f"{self.k} out of {len(self.parts)}" if isinstance(self, KOutOfN) else ""
        yield indent + (kind or type(self).__name__)
        for part in self.parts:
            if isinstance(part, Block):
                yield from part._outline(indent + "  ")
            else:
                detail = f" ({len(part.actions)} actions)" if isinstance(part, Component) else ""
                yield f"{indent}  {printable(part.name)}{detail}"

    def __repr__(self) -> str:
        lines = list(islice(self._outline(), _SHOWN_LINES + 1))
        if len(lines) > _SHOWN_LINES:
            lines[-1] = f"... {len(self.leaves):,} components in all"
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        return html_box(f"<pre>{escape(repr(self))}</pre>")


class Series(Block):
    """Works when every part works. Its capacity is the least of its parts'."""

    def __init__(self, *parts: "System") -> None:
        self._join(len(parts), parts)


class Parallel(Block):
    """Works when any part works. Its capacity is the sum of its parts'."""

    def __init__(self, *parts: "System") -> None:
        self._join(1, parts)


class KOutOfN(Block):
    """Works when at least `k` parts work.

    Its capacity is the `k`-th largest of its parts', so that `k` of them must each meet the
    demand. Use :class:`Parallel` where capacities add.
    """

    def __init__(self, k: int, *parts: "System") -> None:
        self._join(k, parts)


System: TypeAlias = Part | Block
Leaf = TypeVar("Leaf", bound=Part)


def leaves(system: System, kind: type[Leaf]) -> tuple[Leaf, ...]:
    """Return the system's parts from left to right, all of which must be of one kind."""
    found = system.leaves if isinstance(system, Block) else (system,)
    for leaf in found:
        if not isinstance(leaf, kind):
            raise InputError(
                f"system: a part is {leaf!r:.80}; give {kind.__name__} objects joined by Series, "
                "Parallel or KOutOfN. A model's build() turns its units into components."
            )
    return found  # type: ignore[return-value]


def rebuild(system: System, kind: type[Leaf], convert: Callable[[Leaf], System]) -> System:
    """Return the same structure with each part converted."""
    converted = {leaf.name: convert(leaf) for leaf in leaves(system, kind)}

    def copy(node: System) -> System:
        if not isinstance(node, Block):
            return converted[node.name]
        parts = [copy(part) for part in node.parts]
        if isinstance(node, KOutOfN):
            return KOutOfN(node.k, *parts)
        return Series(*parts) if isinstance(node, Series) else Parallel(*parts)

    return copy(system)


def subsystems(system: System) -> list[System]:
    """Return the blocks and components that must all work, looking through nested series."""
    if isinstance(system, Block) and system.k == len(system.parts):
        return [found for part in system.parts for found in subsystems(part)]
    return [system]
