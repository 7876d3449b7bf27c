"""The errors that the library raises."""

from typing import Any


class InputError(ValueError):
    """Bad data. The message names the place, the value and the remedy."""


class TooLargeError(InputError):
    """A request past a stated size limit. The message says how to shrink it."""


class InfeasibleError(Exception):
    """No plan meets the limits. The message says what can be reached."""


class TimeLimitError(Exception):
    """The search ended with no plan, and with no proof that there is none."""


class SolveInterrupt(KeyboardInterrupt):
    """Ctrl-C stopped a search. `best` is the best plan or schedule so far, or None."""

    def __init__(self, best: Any = None) -> None:
        super().__init__()
        self.best = best
