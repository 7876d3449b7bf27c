"""Where a pattern's use and loss go in the columns that the search sees."""

from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ..totals import LOSS

# The loss of a train that cannot work. It must be finite to be priced, and its exponential is 0.
DEAD = 1000.0


@dataclass(frozen=True)
class Rows:
    """The system's loss, then `uses` rows of use, then the losses of some `trains`."""

    uses: int
    trains: int

    @property
    def use(self) -> slice:
        return slice(1, 1 + self.uses)

    @property
    def count(self) -> int:
        return 1 + self.uses + self.trains

    @staticmethod
    def capped(loss: Floats, row: int) -> Floats:
        return loss if row == LOSS else np.minimum(loss, DEAD)

    def values(self, use: Floats, loss: Floats, row: int) -> Floats:
        """Return the columns of patterns whose loss counts in `row`."""
        values = np.zeros((self.count, len(loss)))
        values[self.use], values[row] = use, self.capped(loss, row)
        return values
