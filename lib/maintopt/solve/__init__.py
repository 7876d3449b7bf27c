"""Solvers, which choose among actions without knowing any reliability model.

There are two halves, with one plain problem between them. Read `calls`, then `choice`, then
`search.methods`.

The front door
    `calls`        the public solvers, their fallbacks and their errors
    `problem`      a checked system, with a row of use for each limit (`totals` names the rows)
    `crews/`       a problem with crews: pooled hours, then cuts, until the jobs can be shared out
    `horizon`      the cheapest schedule over several missions
    `frontier`     every non-dominated plan, from the patterns alone
    `evolution`    the thesis's heuristic, for comparison

`patterns/` knows blocks, actions and probabilities, and not how they are chosen
    `subsystems`   turns a system into a choice problem, deciding what each subsystem becomes
    `listing`      lists a block's non-dominated patterns, by its decision `diagram`
    `curves`       makes the loss of long trains, or with shared supplies, a function of sums
    `wide`         supplies patterns where there are too many: a `shortlist`, led by an `outlook`
    `schedules/`   supplies a horizon's patterns, which are sequences of actions

Between them
    `choice`       groups of options as arrays: a menu, suppliers and curves
    `goal`         the objective and the limits, the effort allowed, and the best plan so far
    `clock`        the time limit and progress
    `pareto`       dominance

`search/` knows prices and bounds, and nothing of reliability
    `boxes`        replaces curves by planes, box by box
    `shortlists`   asks suppliers for options until the rest cannot matter
    `methods`      searches a menu: `prices`, then `halves` or a `beam`, then `handover` to HiGHS

A new limit is one more row, which `Problem.limited` adds. Nothing else needs to know of it.
"""
