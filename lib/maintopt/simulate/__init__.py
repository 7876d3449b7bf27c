"""Seeded Monte Carlo checks of every model.

Failures and changes of state are drawn from the hazards and rates themselves. The simulators
take the models' data, and the ages that repairs leave, but none of their probability code.
"""

from .estimate import Estimate
from .long_run import life_cycle, policy
from .missions import mission, plan, schedule

__all__ = ["Estimate", "life_cycle", "mission", "plan", "policy", "schedule"]
