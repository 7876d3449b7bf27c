"""Rosters checked, and found by enumeration, with code that shares nothing with the solver."""

import itertools
import math
from collections import defaultdict
from functools import cache

import maintopt as mo
from enumeration import exact


def check_roster(plan, crews, max_time=None):
    """Every action that takes time is done once, by a crew that exists, is free, and ends."""
    working = [name for name, action in plan.actions.items() if action.time > 0]
    assert sorted(job.component for job in plan.jobs) == sorted(working)
    diaries = defaultdict(list)
    for job in plan.jobs:
        action = plan.actions[job.component]
        assert job.action == action.name
        assert job.trade == (action.trade if isinstance(crews, dict) else None)
        assert job.crew in range(1, (crews[job.trade] if job.trade else crews) + 1)
        assert math.isclose(job.start + action.time, job.end, rel_tol=1e-13)
        diaries[job.trade, job.crew].append((job.start, job.end))
    for diary in diaries.values():
        moments = [0, *itertools.chain(*sorted(diary))]
        assert moments == sorted(moments)
    assert plan.time == max((job.end for job in plan.jobs), default=0)
    assert max_time is None or plan.time <= max_time


@cache
def earliest_end(times, crews):
    """The earliest end over every assignment of jobs to crews."""
    loads = {(0,) * crews}
    for time in map(exact, times):
        loads = {
            tuple(sorted((*load[:crew], load[crew] + time, *load[crew + 1 :])))
            for load in loads
            for crew in range(crews)
        }
    return min(map(max, loads))


def parts(node):
    if isinstance(node, mo.Component):
        return {node.name: node}
    return {name: found for part in node.parts for name, found in parts(part).items()}


def works(node, working):
    if isinstance(node, mo.Component):
        return node.name in working
    return sum(works(part, working) for part in node.parts) >= node.k


def all_shutdowns(system, crews):
    """Each choice of actions' cost, earliest end, rotors, hours of work and reliability."""
    found = parts(system)
    states = [
        state
        for state in itertools.product([False, True], repeat=len(found))
        if works(system, set(itertools.compress(found, state)))
    ]
    for actions in itertools.product(*(part.actions for part in found.values())):
        teams = crews if isinstance(crews, dict) else {None: crews}
        ends = [
            earliest_end(tuple(sorted(a.time for a in actions if trade in (None, a.trade))), count)
            for trade, count in teams.items()
        ]
        chances = [(1 - a.reliability, a.reliability) for a in actions]
        yield (
            sum(exact(a.cost) for a in actions),
            max(ends),
            sum(a.uses.get("rotor", 0) for a in actions),
            sum(exact(a.time) for a in actions),
            math.fsum(math.prod(c[up] for c, up in zip(chances, s, strict=True)) for s in states),
        )
