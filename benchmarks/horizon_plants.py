"""Horizons whose schedules are far too many to list, made from the coal system's units."""

import random
from dataclasses import replace

import maintopt as mo
from maintopt.cases import pandey
from maintopt.lifetime import Weibull
from maintopt.models import units
from maintopt.models.horizon import Horizon
from maintopt.models.imperfect_repair import Repair, Unit


def redundant(layout: str, size: int, missions: int, seed: int = 1) -> Horizon:
    """Return two "trains" of `size` units, or a "bank" of `size` with two to spare.

    The floor lies halfway between the first and the last mission of an unmaintained plant.
    """
    coal, rng = pandey.coal_horizon(missions), random.Random(seed)
    models = list(units(coal.plant).values())

    def unit(index: int) -> Unit:
        model = models[index % len(models)]
        longer = Weibull(shape=model.life.shape, scale=model.life.scale * rng.uniform(1.5, 2))
        return replace(model, name=f"u{index}", life=longer)

    if layout == "trains":
        plant = mo.Parallel(
            *(mo.Series(*(unit(t * size + i) for i in range(size))) for t in (0, 1))
        )
    else:
        plant = mo.KOutOfN(size - 2, *map(unit, range(size)))
    free = replace(coal, plant=plant, min_reliability=0, max_time=None)
    levels = free.cheapest().reliabilities
    renew_all = free.evaluate([dict.fromkeys(units(plant), "replace")] * (missions - 1))
    floor = (levels[0] + min(levels)) / 2
    return replace(free, min_reliability=floor, max_time=round(0.6 * renew_all.break_times[0], 1))


def coal(missions: int, floor: float) -> Horizon:
    """Return the coal system with another floor; short missions meet 0.96 without any work."""
    return replace(pandey.coal_horizon(missions), min_reliability=floor)


def one_pump(missions: int = 24) -> Horizon:
    renew = Repair("replace", cost=10, time=1, kind="replacement")
    pump = Unit("pump", life=Weibull(shape=2, scale=100), failure_cost=100, repairs=[renew])
    return Horizon(pump, missions=missions, mission_length=10)
