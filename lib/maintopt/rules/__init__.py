"""The problem of one break as a Pyomo model, to which you add rules of your own.

>>> import maintopt as mo
>>> from maintopt import rules
>>> def pump(name, old):
...     leave = mo.Action("leave", reliability=old)
...     return mo.Component(name, [leave, mo.Action("replace", cost=40, reliability=0.98)])
>>> model = rules.model(mo.Series(pump("a", 0.7), pump("b", 0.9)), max_cost=100)
>>> _ = model.rules.add(model.take["a", "replace"] + model.take["b", "replace"] <= 1)
>>> rules.solve(model)
Reliability 0.88200, cost 40.00, time 0.00 (proven optimal)
component  action    cost  time  reliability
a          replace  40.00  0.00      0.98000
b          leave     0.00  0.00      0.90000
"""

from .single_break import model, read, solve

__all__ = ["model", "read", "solve"]
