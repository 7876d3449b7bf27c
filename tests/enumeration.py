"""Random systems, and their plans by exact enumeration that shares no code with the library."""

import itertools
import math
from fractions import Fraction

import maintopt as mo


def exact(number):
    return Fraction(str(number))


def components(node):
    if isinstance(node, mo.Component):
        return [node]
    return [found for part in node.parts for found in components(part)]


def outcomes(node, actions, binary):
    """The distribution of a node's capacity, from every joint outcome of its parts."""
    if isinstance(node, mo.Component):
        action = actions[node.name]
        if binary:
            return {0: 1 - exact(action.reliability), 1: exact(action.reliability)}
        return {exact(level): exact(p) for level, p in action.performance.items()}
    result = {}
    for joint in itertools.product(*(outcomes(p, actions, binary).items() for p in node.parts)):
        levels = sorted((level for level, _ in joint), reverse=True)
        if isinstance(node, mo.Parallel):
            level = max(levels) if binary else sum(levels)
        else:
            level = levels[-1] if isinstance(node, mo.Series) else levels[node.k - 1]
        result[level] = result.get(level, 0) + math.prod(p for _, p in joint)
    return result


def figures(system, actions, demand=None):
    """A plan's exact (cost, time, reliability)."""
    wanted = 1 if demand is None else exact(demand)
    found = outcomes(system, actions, demand is None)
    return (
        sum(exact(action.cost) for action in actions.values()),
        sum(exact(action.time) for action in actions.values()),
        sum(p for level, p in found.items() if level >= wanted),
    )


def all_plans(system, demand=None):
    parts = components(system)
    names = [part.name for part in parts]
    return [
        figures(system, dict(zip(names, actions, strict=True)), demand)
        for actions in itertools.product(*(part.actions for part in parts))
    ]


def random_action(rng, name, multistate):
    cost, time = (rng.choice([0, 0.1, 0.2, 0.3, 1, rng.randrange(500) / 100]) for _ in range(2))
    if not multistate:
        reliability = rng.choice([0, 1, 0.5, 0.8, 0.9, 0.72, *rng.sample(range(1, 100), 6)])
        reliability = reliability / 100 if reliability > 1 else reliability
        return mo.Action(name, cost=cost, time=time, reliability=reliability)
    levels = rng.sample([0, 0.1, 0.2, 0.3, 0.5, 0.7], rng.randint(1, 3))
    cuts = [0, *sorted(rng.randrange(11) for _ in levels[1:]), 10]
    shares = [(high - low) / 10 for low, high in itertools.pairwise(cuts)]
    return mo.Action(name, cost=cost, time=time, performance=dict(zip(levels, shares, strict=True)))


def random_system(rng, size, multistate=False):
    nodes = [
        mo.Component(
            f"c{i}", [random_action(rng, f"a{j}", multistate) for j in range(rng.randint(1, 3))]
        )
        for i in range(size)
    ]
    while len(nodes) > 1:
        rng.shuffle(nodes)
        count = rng.randint(1, min(4, len(nodes)))
        parts, nodes = nodes[:count], nodes[count:]
        kind = rng.choice([mo.Series, mo.Parallel, mo.KOutOfN])
        nodes.append(kind(rng.randint(1, count), *parts) if kind is mo.KOutOfN else kind(*parts))
    return nodes[0]
