"""`maintopt plan`: the best plan for one break."""

import argparse
import json
from typing import Any

from .. import tables
from ..report import report
from .options import add_reading_options, amount, check_output, probability, reading

_STATUS = "exit status: 0 a plan, 1 infeasible, 2 bad input, 3 out of time with no plan"


def register(commands: Any) -> None:
    plan = commands.add_parser(
        "plan",
        help="find the best plan for a table",
        description="Find the most reliable plan or, with --min-reliability, the cheapest.",
        epilog=_STATUS,
    )
    plan.set_defaults(run=run)
    add = plan.add_argument
    add("file", metavar="FILE", help="an action table or a Weibull table: CSV, TSV or xlsx")
    add("--max-cost", type=amount, metavar="X", help="the budget")
    add("--max-time", type=amount, metavar="X", help="the length of the break")
    add("--min-reliability", type=probability, metavar="X", help="the reliability to reach")
    add("--mission-length", type=amount, metavar="X", help="for a Weibull table, in its ages' unit")
    add("--time-limit", type=amount, metavar="SECONDS", help="then give the best plan so far")
    add("--progress", action="store_true", help="report on a long search")
    add("--json", action="store_true", help="print JSON in place of a table")
    add("--output", metavar="FILE", help="also write the plan to a .csv, .tsv or .xlsx file")
    add_reading_options(plan)


def run(options: argparse.Namespace) -> None:
    check_output(options)
    given = vars(options)
    system = tables.read_system(
        options.file, mission_length=options.mission_length, **reading(options)
    )
    limits = {
        n: given[n] for n in ("max_cost", "max_time", "min_reliability") if given[n] is not None
    }
    result = report(system, limits, time_limit=options.time_limit, progress=options.progress)
    if options.output is not None:
        tables.write_plan(result.plan, options.output)
    print(json.dumps(result.as_json(), indent=2) if options.json else result, flush=True)
