"""Access to the published results, for tests."""

from maintopt import cases
from maintopt.replication import matches


def reproduces(source, study="published"):
    """Return a check that a value rounds to the published result with some key."""
    printed = {row["key"]: row["value"] for row in cases.records(source, study)}
    return lambda key, value: matches(printed[key], value)
