"""Figures in one style. Each function returns a matplotlib figure that a notebook displays."""

from .charts import bands, bars, curves, frontier, schedule, timeline
from .diagrams import blocks, chain, degradation, flow
from .lives import probability
from .roster import gantt

__all__ = [
    "bands",
    "bars",
    "blocks",
    "chain",
    "curves",
    "degradation",
    "flow",
    "frontier",
    "gantt",
    "probability",
    "schedule",
    "timeline",
]
