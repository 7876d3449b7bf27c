"""Published against computed, with each verdict derived from the numbers.

`ledger` judges each printed number, `findings` gathers the numbers into claims and shows
them, and `digits` says when a computed value agrees with a printed one.
"""

from .digits import matches, quoted
from .findings import VERDICTS, Claim, Comparison, Finding, claims, stored_findings
from .ledger import Ledger

__all__ = [
    "VERDICTS",
    "Claim",
    "Comparison",
    "Finding",
    "Ledger",
    "claims",
    "matches",
    "quoted",
    "stored_findings",
]
