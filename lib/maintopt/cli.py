"""The `maintopt` command."""

import argparse
import io
import json
import logging
import math
import os
import sys
from collections.abc import Sequence

from . import __version__, cases, tables
from .checks import LARGEST
from .errors import InfeasibleError, InputError, TimeLimitError
from .report import report
from .tables.writer import check_destination, write_rows

_STATUS = "exit status: 0 a plan, 1 infeasible, 2 bad input, 3 out of time with no plan"


def _amount(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < LARGEST:
        raise argparse.ArgumentTypeError(f"{text!r}: give a number of at least 0, such as 7.5")
    return value


def _probability(text: str) -> float:
    value = float(f"{_amount(text[:-1]) / 100:.15g}") if text.endswith("%") else _amount(text)
    if value > 1:
        raise argparse.ArgumentTypeError(f"{text!r}: give a number from 0 to 1, or a percentage")
    return value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="maintopt", description="Plan a maintenance break.")
    parser.add_argument("--version", action="version", version=f"maintopt {__version__}")
    commands = parser.add_subparsers(required=True)

    plan = commands.add_parser(
        "plan",
        help="find the best plan for a table",
        description="Find the most reliable plan or, with --min-reliability, the cheapest.",
        epilog=_STATUS,
    )
    plan.set_defaults(run=_plan)
    add = plan.add_argument
    add("file", metavar="FILE", help="an action table or a Weibull table: CSV, TSV or xlsx")
    add("--max-cost", type=_amount, metavar="X", help="the budget")
    add("--max-time", type=_amount, metavar="X", help="the length of the break")
    add("--min-reliability", type=_probability, metavar="X", help="the reliability to reach")
    add(
        "--mission-length", type=_amount, metavar="X", help="for a Weibull table, in its ages' unit"
    )
    add("--time-limit", type=_amount, metavar="SECONDS", help="then give the best plan so far")
    add("--progress", action="store_true", help="report on a long search")
    add("--json", action="store_true", help="print JSON in place of a table")
    add("--output", metavar="FILE", help="also write the plan to a .csv, .tsv or .xlsx file")
    add("--sheet", metavar="NAME", help="the workbook's sheet, if several hold a table")
    add("--encoding", metavar="NAME", help="the text's encoding, such as cp1251")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")

    example = commands.add_parser("example", help="write an example table to start from")
    example.set_defaults(run=_example)
    example.add_argument("layout", choices=["actions", "weibull"])
    example.add_argument("--output", metavar="FILE", help="a new .csv, .tsv or .xlsx file")
    return parser


def _plan(options: argparse.Namespace) -> None:
    if options.output is not None:
        check_destination(options.output)
        paths = options.file, options.output
        if all(map(os.path.exists, paths)) and os.path.samefile(*paths):
            raise InputError(f"{options.output}: this is the input file; choose another name.")
    given = vars(options)
    reading = {name: given[name] for name in ("mission_length", "sheet", "encoding", "decimal")}
    system = tables.read_system(options.file, **reading)
    limits = {
        n: given[n] for n in ("max_cost", "max_time", "min_reliability") if given[n] is not None
    }
    result = report(system, limits, time_limit=options.time_limit, progress=options.progress)
    if options.output is not None:
        tables.write_plan(result.plan, options.output)
    print(json.dumps(result.as_json(), indent=2) if options.json else result, flush=True)


def _example(options: argparse.Namespace) -> None:
    if options.output is None:
        print(cases.path("examples", options.layout).read_text(encoding="utf-8"), end="")
        return
    if os.path.lexists(options.output):
        raise InputError(f"{options.output}: the file exists; choose a new name, or remove it.")

    def typed(text: str) -> str | float:
        return (int(text) if text.isdigit() else float(text)) if text[0].isdigit() else text

    records = cases.records("examples", options.layout)
    rows = [{name: typed(text) for name, text in record.items()} for record in records]
    write_rows({options.layout: rows}, options.output)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a name's letters
    log, notes = logging.getLogger("maintopt"), logging.StreamHandler()
    notes.setFormatter(logging.Formatter("note: %(message)s"))
    log.addHandler(notes)
    log.setLevel(logging.INFO)
    try:
        options.run(options)
    except (InfeasibleError, InputError, TimeLimitError) as error:
        print(error, file=sys.stderr)
        return {InfeasibleError: 1, TimeLimitError: 3}.get(type(error), 2)
    except KeyboardInterrupt:
        print("Stopped.", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader has left
    finally:
        log.removeHandler(notes)
    return 0
