"""Jobs and their crews, chosen together.

A trade's pooled hours are one more limit for the search. If the plan that is best within them
can be shared among the crews, it is the best roster. If not, the reason is a further limit, a
*cut*, which every roster meets and this plan breaks; the search then runs again.

    `shutdown`     the problem with crews, and its plans' jobs
    `rounds`       the loop of searches and cuts
    `trades`       which actions are whose jobs, and whether a plan's jobs fit
    `packing`      shares jobs among crews
    `arc_flow`     finds the cuts, and the rosters that `packing` misses
"""

from .shutdown import Shutdown

__all__ = ["Shutdown"]
