"""The search: one option from each group, at the least objective, within any number of limits."""

from ..choice import Choice
from ..clock import Clock
from ..goal import FULL, Effort, Record
from .boxes import search_boxes
from .shortlists import search_sums
from .ties import break_ties


def search(choice: Choice, record: Record, clock: Clock, effort: Effort = FULL) -> None:
    """Fill the record with the best plan and its bound, then break ties as its goal asks.

    The record is up to date at every moment, so the clock or Ctrl-C may stop this anywhere.
    """
    method = search_boxes if choice.curves else search_sums
    method(choice, record, clock, effort)
    if record.goal.gap and record.totals is not None:
        record.settled = False  # plans that tie were of no interest
    # A plain menu's search has already tried, among the few options that it had left.
    if choice.curves or choice.suppliers or record.goal.gap:
        break_ties(record, lambda stage: method(choice, stage, clock, effort.brief))
