"""Every table's columns. The book's column reference is generated from these."""

from dataclasses import replace

from .cells import Column
from .header import Layout

_C = "component"
_MONEY, _BREAK, _SERVICE = "money", "break time", "service time"
_RATE, _COST_RATE = "per service time", "money per service time"

SUBSYSTEM = Column(
    "subsystem", "name", "", "the subsystem's name; subsystems are in series", per=_C
)
COMPONENT = Column(_C, "name", "", "the component's name, unique in the plant")
K = Column(
    "k",
    "whole",
    "components",
    "how many of the subsystem's components must work",
    default=1,
    per="subsystem",
    aliases=("k out of n", "k of n"),
    least=1,
)
ACTION = Column("action", "name", "", "the action's name, unique within its component")
COST = Column("cost", "money", _MONEY, "the action's cost, 0 if it is free")
TIME = Column(
    "time", "number", _BREAK, "the action's duration, 0 if it has none", aliases=("duration",)
)
FIXED_COST = Column("fixed cost", "money", _MONEY, "the cost added to any work", 0.0, _C)
FIXED_TIME = Column("fixed time", "number", _BREAK, "the time added to any work", 0.0, _C)
REPLACEMENT_COST = Column("replacement cost", "money", _MONEY, "the price of a new component")
AGE = Column("age", "number", _SERVICE, "the effective age", per=_C)

STRUCTURE = Layout("structure table", (SUBSYSTEM, COMPONENT, K), ("subsystem", _C))


def with_structure(layout: Layout) -> Layout:
    """Return a table of components that also says which subsystem each is in."""
    return Layout(layout.name, (SUBSYSTEM, *layout.columns, K), ("subsystem", *layout.carried))


ACTIONS = Layout(
    "action table",
    (
        SUBSYSTEM,
        COMPONENT,
        ACTION,
        COST,
        TIME,
        Column("reliability", "probability", "0 to 1, or %", "the chance of surviving the mission"),
        K,
    ),
    STRUCTURE.carried,
)
_WEIBULL_UNIT = (
    COMPONENT,
    Column("shape", "positive", "", "the Weibull shape", per=_C, aliases=("weibull shape",)),
    Column("scale", "positive", _SERVICE, "the Weibull scale", per=_C, aliases=("weibull scale",)),
    AGE,
    Column(
        "working",
        "flag",
        "yes or no",
        "whether it works now",
        per=_C,
        aliases=("working or failed", "status", "state"),
    ),
    ACTION,
    COST,
    TIME,
    Column("kind", "name", "", "replacement, minimal, imperfect or none", None),
    FIXED_COST,
    FIXED_TIME,
    Column(
        "hazard constant",
        "positive",
        "",
        "p: a repair multiplies the hazard by at most p/(p-1)",
        20.0,
        _C,
        least=1,
    ),
    Column(
        "failure cost", "money", _MONEY, "the cost of a failure in service, for a horizon", 0.0, _C
    ),
    Column(
        "non-maintainable shape", "positive", "", "the shape of a second failure mode", None, _C
    ),
    Column("non-maintainable scale", "positive", _SERVICE, "the scale of that mode", None, _C),
    Column("coupling", "number", "", "μ, which couples the two modes", 1.0, _C, least=1),
    Column(
        "calendar age", "number", _SERVICE, "the time since new, if it is not the age", None, _C
    ),
)
WEIBULL_UNITS = Layout("Weibull table", _WEIBULL_UNIT, (_C,))
WEIBULL = with_structure(WEIBULL_UNITS)

_STATE = Column("state", "whole", "", "the state's number")
CAPACITIES = Layout(
    "capacity table",
    (COMPONENT, _STATE, Column("capacity", "number", "as the demand", "the state's capacity")),
    (_C,),
)
TRANSITIONS = Layout(
    "transition table",
    (
        COMPONENT,
        Column("from", "whole", "", "the state that is left"),
        Column("to", "whole", "", "the lower state that is entered"),
        Column("rate", "number", _RATE, "the rate when new"),
        Column("linear", "number", "per service time²", "the coefficient of age in the rate", 0.0),
        Column("quadratic", "number", "per service time³", "the coefficient of age squared", 0.0),
    ),
    (_C,),
)
MULTISTATE = Layout(
    "multi-state table",
    (
        COMPONENT,
        replace(_STATE, meaning="the state before the break"),
        REPLACEMENT_COST,
        Column("replacement time", "number", _BREAK, "the time to replace it"),
        FIXED_COST,
        FIXED_TIME,
        replace(AGE, default=0.0, meaning="the time since new"),
    ),
)
QUASI_RENEWAL = Layout(
    "quasi-renewal table",
    (
        COMPONENT,
        Column("life factor", "positive", "", "the factor on its life at each repair"),
        Column("repair factor", "positive", "", "the factor on each further repair's time"),
        Column("repair time", "number", _SERVICE, "the mean time of its first repair"),
    ),
)
ECONOMICS = Layout(
    "economics table",
    (
        Column("output value", "money", _COST_RATE, "the earnings of one unit of capacity"),
        Column("repair cost rate", "money", _COST_RATE, "the cost while under repair"),
        Column("replacement cost rate", "money", _COST_RATE, "the cost while being replaced"),
        replace(REPLACEMENT_COST, meaning="the price of a new system"),
        Column("replacement time", "number", _SERVICE, "the mean time to install it"),
    ),
)

HEALTH = Layout(
    "health table",
    (
        COMPONENT,
        replace(_STATE, meaning="the state before the break", least=1),
        Column("weight", "number", "", "the component's share of the system's health"),
        FIXED_COST,
        REPLACEMENT_COST,
        Column("ageing", "positive", "", "ρ: a higher value makes partial repairs dearer", 1.0),
    ),
)
LEVELS = Layout(
    "health level table",
    (_STATE, Column("health", "probability", "0 to 1, or %", "the state's health")),
)
REPAIR_TIMES = Layout(
    "repair time table",
    (COMPONENT, replace(_STATE, meaning="the state that a repair reaches"), TIME),
    (_C,),
)

_M = "machine"
_MACHINE = Column(_M, "name", "", "the machine's name")
CONDITIONS = Layout(
    "condition table",
    (
        _MACHINE,
        _STATE,
        Column("degradation rate", "number", _RATE, "the rate of moving to the next state"),
        Column("production rate", "number", "items per service time", "the items made"),
        Column("failure rate", "number", _RATE, "the rate of sudden failures", 0.0),
        Column("repair rate", "number", _RATE, "the rate of finishing a minimal repair", 0.0),
        Column("repair cost", "money", _COST_RATE, "the cost while under minimal repair", 0.0),
        Column(
            "defect fraction", "probability", "0 to 1, or %", "the share of defective items", 0.0
        ),
        Column("defect cost", "money", _MONEY, "the cost of one defective item", 0.0),
        Column("side effect cost", "money", _COST_RATE, "other running costs", 0.0),
        Column("catastrophe rate", "number", _RATE, "the rate of failures that need renewal", 0.0),
        Column("renewal rate", "number", _RATE, "the rate of finishing a renewal", 0.0, _M),
        Column("renewal cost", "money", _COST_RATE, "the cost while under renewal", 0.0, _M),
    ),
    (_M,),
)
POLICIES = Layout(
    "policy table",
    (
        _MACHINE,
        Column("threshold", "whole", "", "the state at which maintenance starts", least=1),
        Column("restored", "whole", "", "the state that it restores"),
        Column("rate", "positive", _RATE, "the rate of finishing it"),
        Column("cost", "money", _COST_RATE, "the cost while it lasts"),
    ),
    (_M,),
)
