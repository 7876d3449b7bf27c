"""Chapter 4 of the thesis, and small horizons against enumeration."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import maintopt as mo
from maintopt import cases
from maintopt.cases import pandey
from maintopt.lifetime import Weibull
from maintopt.models import two_modes, vary
from maintopt.models.horizon import Horizon
from maintopt.models.imperfect_repair import Repair, Rule, Unit
from maintopt.replication import matches
from maintopt.solve import schedule
from published import reproduces

published = reproduces("pandey", "published_horizon")
THESIS = Rule(residual_life="thesis")


@pytest.mark.parametrize(
    ("missions", "table", "cost"), [(4, "4.2", 1038.60), (5, "4.3", 966.87), (6, "4.4", 957.89)]
)
def test_the_published_schedules(missions, table, cost):
    given = pandey.coal_horizon(missions, rule=THESIS).evaluate(pandey.published_schedule(table))
    rows = [
        row for row in cases.records("pandey", "schedule_reliabilities") if row["table"] == table
    ]
    assert all(
        matches(row["reliability"], r) for row, r in zip(rows, given.reliabilities, strict=True)
    )
    assert given.cost == pytest.approx(cost, abs=0.005)
    assert given.feasible


def test_figure_4_4_has_its_minimum_at_five_missions():
    best = [pandey.coal_horizon(missions, rule=THESIS).cheapest() for missions in range(4, 9)]
    assert all(each.optimal and each.feasible for each in best)
    assert [each.cost for each in best] == pytest.approx(
        [1017.11, 929.48, 941.66, 973.22, 1026.22], abs=0.005
    )
    assert [sorted(map(int, done)) for done in best[1].actions] == [
        [10],
        [3, 4],
        [2, 4, 7],
        [2, 4, 10],
    ]
    true = {missions: pandey.coal_horizon(missions).cheapest().cost for missions in range(4, 9)}
    assert min(true, key=true.get) == 5


def test_figure_4_5():
    free = replace(pandey.coal_horizon(4, rule=THESIS), max_time=None)
    totals = [
        3 * max(replace(free, min_reliability=r).cheapest().break_times) for r in (0.94, 0.95, 0.96)
    ]
    assert published("0.94", totals[0])
    assert totals[1:] == pytest.approx([13.65, 17.1])


def test_too_few_missions_or_too_short_a_break_is_infeasible():
    assert published("3", pandey.coal_horizon(3).evaluate([{}, {}]).reliabilities[0])
    for missions in (2, 3):
        with pytest.raises(mo.InfeasibleError, match="first mission"):
            pandey.coal_horizon(missions).cheapest()
    with pytest.raises(mo.InfeasibleError, match="lengthen the breaks"):
        replace(pandey.coal_horizon(4), max_time=3).cheapest()


def test_a_unit_with_no_action_that_fits_the_break_is_infeasible():
    check = Repair("check", cost=0, time=2, kind="none")
    pump = Unit("pump", life=Weibull(shape=2, scale=100), repairs=[check])
    horizon = Horizon(pump, missions=3, mission_length=10, max_time=1)
    with pytest.raises(mo.InfeasibleError, match=r"'pump'.*max_time=1"):
        horizon.cheapest()
    assert replace(horizon, max_time=2).cheapest().break_times == (2, 2)
    assert replace(horizon, missions=1).cheapest().optimal


def small(seed):
    rng = np.random.default_rng(seed)

    def unit(name):
        life = Weibull(shape=rng.uniform(1.5, 3), scale=rng.uniform(25, 50))
        repairs = [
            Repair("new", cost=rng.uniform(5, 9), time=rng.integers(2, 5) / 10, kind="replacement")
        ]
        repairs += [Repair("fix", cost=rng.uniform(1, 5), time=0.1)] * (name in "ab")
        fields = {
            "life": life,
            "repairs": repairs,
            "age": rng.choice([0, 4]),
            "failure_cost": rng.uniform(0, 30),
        }
        if seed % 4 == 3 and name == "a":
            return two_modes.Unit(
                name, non_maintainable=Weibull(shape=2, scale=60), coupling=3, **fields
            )
        return Unit(name, **fields)

    a, b, c = map(unit, "abc")
    plants = [
        mo.Series(a, mo.Parallel(b, c)),
        mo.Series(a, b, c),
        mo.KOutOfN(2, a, b, c),
        mo.Parallel(mo.Series(a, b), c),
        mo.Series(mo.Parallel(a, b), c),
    ]
    return Horizon(
        plants[seed % 5],
        missions=3,
        mission_length=10,
        shutdown_cost=2,
        rule=THESIS if seed % 2 else Rule(),
    )


@pytest.mark.parametrize("seed", range(10))
def test_small_horizons_against_enumeration(seed, monkeypatch):
    horizon = small(seed)
    offers = [[repair.name for repair in unit.repairs] for unit in horizon.plant.leaves]
    breaks = [dict(zip("abc", names, strict=True)) for names in itertools.product(*offers)]
    every = [horizon.evaluate(actions) for actions in itertools.product(breaks, repeat=2)]
    for index, (first, second) in enumerate(zip(every[::19], every[::-19], strict=False)):
        floor, time = min(first.reliabilities), max((first if index % 2 else second).break_times)
        allowed = [
            s.cost
            for s in every
            if min(s.reliabilities) >= floor - 1e-14 and max(s.break_times) <= time + 1e-12
        ]
        limited = replace(horizon, min_reliability=floor, max_time=time)
        for nodes in (10**7, 3, 0):  # fewer nodes force the other ways of searching
            monkeypatch.setattr(schedule, "_MAX_NODES", nodes)
            if allowed:
                best = limited.cheapest()
                assert best.optimal
                assert best.feasible
                assert best.cost == pytest.approx(min(allowed), rel=1e-9)
            else:
                with pytest.raises(mo.InfeasibleError):
                    limited.cheapest()


def test_hazard_factors_multiply_until_a_replacement():
    repairs = [Repair("fix", cost=0, time=0), Repair("new", cost=1, time=0, kind="replacement")]
    pump = Unit(
        "p", life=Weibull(shape=2, scale=10), repairs=repairs, hazard_constant=2, failure_cost=100
    )
    horizon = Horizon(pump, missions=4, mission_length=1, shutdown_cost=7)
    found = horizon.evaluate([{"p": "fix"}, {"p": "fix"}, {"p": "new"}])
    assert found.cost == pytest.approx((1 + 2 * 3 + 4 * 5 + 1) + 1 + 21)
    assert replace(horizon, missions=1).cheapest().cost == pytest.approx(1)


def test_refusals():
    horizon = pandey.coal_horizon(4)
    with pytest.raises(mo.InputError, match="it has 1 breaks; give 3"):
        horizon.evaluate([{}])
    with pytest.raises(mo.InputError, match="'15'"):
        horizon.evaluate([{"15": "replace"}, {}, {}])
    with pytest.raises(mo.InputError, match="working is False"):
        replace(horizon, plant=vary(horizon.plant, working=False))
    with pytest.raises(mo.TooLargeError, match="fewer missions"):
        pandey.coal_horizon(11).cheapest()
