"""The search: one option from each group, at the least objective, within any number of limits."""

from ...arrays import Floats
from ..choice import Choice
from ..clock import Clock
from ..goal import BRIEF, FULL, Effort, Picks, Record
from .boxes import search_boxes
from .shortlists import search_sums


def search(choice: Choice, record: Record, clock: Clock, effort: Effort = FULL) -> None:
    """Fill the record with the best plan and its bound, then break ties as its goal asks.

    The record is up to date at every moment, so the clock or Ctrl-C may stop this anywhere.
    """

    def keep(totals: Floats, picks: Picks) -> None:
        record.totals, record.choice = totals, picks

    method = search_boxes if choice.curves else search_sums
    method(choice, record, clock, effort)
    if record.totals is None:
        return
    stage, settled = record, record.settled and not record.goal.gap
    record.settled = False
    for _ in record.goal.order[1:]:
        if settled or not stage.proven:
            break
        stage = Record(stage.goal.among_ties(record.totals), record.totals, forward=keep)
        method(choice, stage, clock, BRIEF)
        settled = stage.settled
    record.settled = settled or stage.proven
