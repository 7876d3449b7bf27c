"""The rows of a single break's totals: loss, cost, time, then one for each further limit.

Loss is minus the log of reliability, which adds up along a series as the others do.
"""

import math

from .goal import inclusive

LOSS, COST, TIME = 0, 1, 2
# A limit on loss that only a system which cannot work exceeds.
ANY_WORKING = 1e300


def loss_limit(min_reliability: float) -> float:
    """Return the greatest loss that meets a reliability floor, up to rounding error."""
    return inclusive(-math.log(min_reliability)) + 1e-14 if min_reliability else math.inf
