"""Figures in one style. Each function returns a matplotlib figure that a notebook displays."""

from .charts import bars, curves, frontier, schedule, timeline
from .diagrams import blocks, chain, degradation, flow

__all__ = [
    "bars",
    "blocks",
    "chain",
    "curves",
    "degradation",
    "flow",
    "frontier",
    "schedule",
    "timeline",
]
