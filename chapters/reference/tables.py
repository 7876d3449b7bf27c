# %% [markdown]
# # Tables and the command
#
# ## The command
#
# ```console
# $ maintopt example actions --output plant.csv
# $ maintopt plan plant.csv --max-cost 90 --max-time 4 --output plan.xlsx
# ```
#
# `maintopt example` writes an `actions` or a `weibull` table, to the screen or to a new file. `maintopt plan` finds the
# most reliable plan within the limits.
#
# | Option | Meaning |
# |---|---|
# | `--max-cost X`, `--max-time X` | The budget, and the length of the break |
# | `--min-reliability X` | Find the cheapest plan that reaches this, such as `0.95` or `95%` |
# | `--mission-length X` | The mission's length, for a Weibull table |
# | `--time-limit SECONDS` | Then give the best plan so far, with a bound |
# | `--progress` | Report on a long search |
# | `--json` | Print JSON |
# | `--output FILE` | Also write the plan to a `.csv`, `.tsv` or `.xlsx` file |
# | `--sheet`, `--encoding`, `--decimal` | Settle what an ambiguous file does not say |
#
# The exit status is 0 for a plan, 1 if no plan meets the limits, 2 for bad input, 3 if the search ended before it found
# any plan, and 130 after Ctrl-C.
#
# | JSON key | Meaning |
# |---|---|
# | `reliability`, `cost`, `time`, `log_reliability` | The plan's figures; the last is null at reliability 0 |
# | `optimal`, `bound` | Whether it is proven best, and how good any plan could be |
# | `actions` | The action's name for each component's name |
# | `reliability_without_maintenance` | With each component's first action that has no cost and no time; null if one has none |
# | `binding` | The limits without which a better plan exists, such as `max_cost`; both, if only lifting both helps |
# | `undecided` | The limits for which time ran out before that was known |
#
# An output file is replaced only once the new one is complete, and the input is never overwritten. Names stay text in a
# workbook. In CSV and TSV, a name that begins with `=`, `+`, `-` or `@` gets a leading apostrophe, so that a spreadsheet
# does not run it.
#
# ## Units
#
# The library converts nothing, so keep to one unit of each kind. *Money* is any currency. *Break time* measures jobs and
# the break. *Service time* measures ages, scales, rates and missions. The two kinds of time may differ.

# %% tags=["remove-input"]
from IPython.display import display

from maintopt.display import table
from maintopt.tables import layouts
from maintopt.tables.cells import REQUIRED


def columns(*shown, without=()):
    """Tabulate some layouts' columns, less those already described."""

    def default(column):
        return (
            "required"
            if column.default is REQUIRED
            else "optional"
            if column.default is None
            else f"{column.default:g}"
        )

    for layout in shown:
        own = [column for column in layout.columns if column not in without]
        rows = (
            {"column": c.name, "unit": c.unit, "default": default(c), "meaning": c.meaning}
            for c in own
        )
        shared = ", ".join(column.name for column in layout.columns if column in without)
        display(table(rows, f"The {layout.name}" + f", besides {shared}" * bool(shared)))


# %% [markdown]
# ## The action table
#
# It has a row for each action. A plan takes exactly one action for each component, so list doing nothing too. The
# components of a subsystem are in parallel, unless `k` asks for more than one.

# %% tags=["remove-input"]
columns(layouts.ACTIONS)

# %% [markdown]
# ## The Weibull table
#
# It gives a life in place of each action's reliability. A component's own values need only be written on one of its
# rows. Doing nothing is added for you.

# %% tags=["remove-input"]
columns(layouts.WEIBULL, without=layouts.ACTIONS.columns)

# %% [markdown]
# Where `kind` is blank, the action's name decides. "replace", "replacement", "renew" and "renewal" are replacements.
# "minimal" and "minimal repair" are minimal. "leave", "none", "nothing", "do nothing" and "no action" are none.
# Any other name is an imperfect repair. A component with imperfect
# repairs needs one replacement, against which their costs are measured. For a failed component, an imperfect repair's
# cost includes the minimal repair's.
#
# A repair that costs more than the replacement leaves the component as good as new, and no better. One that costs nothing
# leaves its age as it was, and raises its hazard by the full factor $p/(p-1)$.
#
# ## The other models' tables
#
# The bundled cases are such tables. Copy the files that `maintopt.cases.path` names, edit them, and pass them to the same
# reader. The `component`, `time`, `fixed cost` and `fixed time` columns are as above.
#
# | Model | Reader in `maintopt.tables` | Bundled files |
# |---|---|---|
# | Health index | `read_health_machine` | `wang`: `engine`, `levels` |
# | Quasi-renewal | `read_quasi_renewal_plant`, `read_economics` | `deng`: `engine`, `capacities`, `transitions`, `economics` |
# | Condition-based | `read_machines` | `wei`: `line`, `line_policies` |
# | Weibull, two modes, horizon | `read_weibull_plant` | `pandey`: `binary`, `two_modes`, `horizon`, `coal_structure` |
# | Multi-state | `read_multistate_plant` | `pandey`: `multistate`, `capacities`, `transitions`, `coal_structure` |
#
# A plant's structure comes from the `subsystem` and `k` columns of its main table, or from a separate table passed as
# `structure=`.
#
# ### Health index
#
# States count from 1, the worst.

# %% tags=["remove-input"]
known = (layouts.COMPONENT, layouts.TIME, layouts.FIXED_COST, layouts.FIXED_TIME)
columns(layouts.HEALTH, layouts.LEVELS, layouts.REPAIR_TIMES, without=known)

# %% [markdown]
# ### Multi-state and quasi-renewal
#
# States count from 0, the worst. Both models take a capacity table and a transition table.

# %% tags=["remove-input"]
columns(
    layouts.CAPACITIES,
    layouts.TRANSITIONS,
    layouts.MULTISTATE,
    layouts.QUASI_RENEWAL,
    layouts.ECONOMICS,
    without=known,
)

# %% [markdown]
# ### Condition-based
#
# States count from 0, the best.

# %% tags=["remove-input"]
columns(layouts.CONDITIONS, layouts.POLICIES)

# %% [markdown]
# ## Files as people save them
#
# | What varies | How it is read |
# |---|---|
# | Format | CSV with commas, semicolons, tabs or bars; xlsx; a pandas DataFrame |
# | Encoding | UTF-8 and UTF-16. Anything else is read as Windows-1252, with a note, or refused if it does not look Western European |
# | Header | In the first 100 rows, in any order, case or spacing, with units in brackets. Other columns are ignored, with a note |
# | Blank names | A subsystem or component name runs on down blank cells, as merged cells leave it |
# | Names | Kept as typed, less the space around them. In a DataFrame, pass `keep_default_na=False, dtype=str` to pandas to keep `NA` and `007` |
# | Numbers | A decimal point or comma, thousands separators, and one currency sign on costs |
# | `1,234` or `1.234` | Decided by the file's other numbers, and refused if they do not settle it |
# | Percentages | `71%`, or `71` under a header with `%`. A bare `71` is refused |
# | Yes or no | `yes`, `no`, `1`, `0`, `true`, `false`, `working`, `failed` |
# | Workbooks | The one visible sheet that has the header; a formula's stored result |
#
# Faults are reported together, up to 200, each with its row, column, value and remedy. A DataFrame's rows count from 0.
#
# A table may have 1,048,576 rows, 1,000 columns and names of 1,000 characters. A file may have 200 MB, and a workbook may
# unpack to 1 GB. Reading takes time and memory in proportion to the number of rows, as `make bench` measures on the machine
# of [the other benchmarks](method-speed).
#
# ```{include} ../../benchmarks/results/reading.md
# ```
