"""The patterns of a horizon: schedules, which give each unit a sequence of actions.

A schedule's rows are its cost, each break's time, and each mission's loss.

`sequences`   one unit's sequences, as the paths through a graph of its wear
`layout`      how the units' hazards give a block's loss
`joining`     puts lists of sequences together, one unit at a time
`subsystem`   supplies a small subsystem's schedules, at the search's prices
`plant`       supplies a whole plant's: bounded by a `guide` on a `grid`, and found by `haggling`
"""
