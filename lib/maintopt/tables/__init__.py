"""Read plants from CSV, TSV, xlsx and DataFrames, and write plans.

Every reader takes the options `encoding`, `decimal` and `sheet`, and raises one `InputError`
that lists a table's faults.
"""

from .plants import read_system, read_weibull_plant
from .studies import (
    read_economics,
    read_health_machine,
    read_machines,
    read_multistate_plant,
    read_quasi_renewal_plant,
)
from .writer import write_plan

__all__ = [
    "read_economics",
    "read_health_machine",
    "read_machines",
    "read_multistate_plant",
    "read_quasi_renewal_plant",
    "read_system",
    "read_weibull_plant",
    "write_plan",
]
