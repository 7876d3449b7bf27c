"""Continuous-time Markov chains. States count from 0; `rates[i, j]` is the rate from i to j."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from . import checks
from .arrays import Floats
from .errors import InputError

Rates: TypeAlias = Mapping[tuple[int, int], float | Callable[[float], float]]


@dataclass(frozen=True)
class PolynomialRate:
    """A transition rate that changes with age t: constant + linear t + quadratic t²."""

    constant: float
    linear: float = 0.0
    quadratic: float = 0.0

    def __call__(self, age: float) -> float:
        return self.constant + (self.linear + self.quadratic * age) * age

    def __str__(self) -> str:
        terms = [(self.constant, ""), (self.linear, "t"), (self.quadratic, "t²")]
        return " + ".join(f"{value:g}{power}" for value, power in terms if value) or "0"


def rate_matrix(rates: Rates, size: int, age: float = 0.0, place: str = "chain") -> Floats:
    """Return the checked rates at an age, with a zero diagonal."""
    matrix = np.zeros((size, size))
    for (start, end), rate in rates.items():
        field = f"the rate from state {start} to {end}"
        if callable(rate):
            matrix[start, end] = checks.number(rate(age), place, f"{field} at age {age:g}")
        else:
            matrix[start, end] = checks.number(rate, place, field)
    np.fill_diagonal(matrix, 0.0)
    return matrix


def transient(matrix: Floats, time: float) -> Floats:
    """Return the transition probabilities over `time`, for constant rates.

    Uniformisation over a short step, then repeated squaring, adds only non-negative terms,
    so that rates many orders of magnitude apart give no negative probability.
    """
    exits = matrix.sum(axis=1)
    jumps = exits.max() * time
    result = np.eye(len(matrix))
    if jumps == 0:
        return result
    squarings = max(0, math.ceil(math.log2(jumps)) + 1)
    step = (matrix + np.diag(exits.max() - exits)) * (time / 2.0**squarings)
    term = result.copy()
    for order in range(1, 20 + len(matrix)):
        term = term @ step / order
        result += term
    for _ in range(squarings):
        result /= result.sum(axis=1, keepdims=True)
        result = result @ result
    return result / result.sum(axis=1, keepdims=True)


class Path:
    """State probabilities over time under rates that change, integrated as far as is asked."""

    def __init__(self, rates_at: Callable[[float], Floats], start: int) -> None:
        self._rates_at = rates_at
        self._last = np.eye(len(rates_at(0.0)))[start]
        self._ends = [0.0]
        self._pieces: list[Any] = [lambda times, first=self._last: np.outer(first, times * 0 + 1)]

    def _generator(self, time: float, _: Floats) -> Floats:
        matrix = self._rates_at(time)
        return (matrix - np.diag(matrix.sum(axis=1))).T

    def __call__(self, times: Floats) -> Floats:
        """Return a row for each state and a column for each time."""
        from scipy.integrate import solve_ivp

        if times.max(initial=0.0) > self._ends[-1]:
            # LSODA is much quicker, but can fail to start where the equations are stiff.
            stiff = self._rates_at(self._ends[-1]).max() * (times.max() - self._ends[-1]) > 1e3
            solved = solve_ivp(
                lambda time, shares: self._generator(time, shares) @ shares,
                (self._ends[-1], times.max()),
                self._last,
                method="Radau" if stiff else "LSODA",
                jac=self._generator,
                dense_output=True,
                rtol=1e-10 if stiff else 1e-12,
                atol=1e-18,
            )
            if not solved.success:
                raise InputError(
                    f"the rates could not be integrated past time {solved.t[-1]:g}; give rates "
                    "that change more smoothly."
                )
            self._ends.append(float(times.max()))
            self._pieces.append(solved.sol)
            self._last = solved.y[:, -1]
        shares = np.empty((len(self._last), len(times)))
        piece = np.searchsorted(self._ends, times)
        for index in np.unique(piece):
            shares[:, piece == index] = self._pieces[index](times[piece == index])
        shares = np.maximum(shares, 0)
        return shares / shares.sum(axis=0)


def steady_state(matrix: Floats, start: int = 0) -> Floats:
    """Return the long-run share of time in each state, starting from `start`.

    States that are never reached, or are left for good, get 0. The rest are solved by the
    elimination of Grassmann, Taksar and Heyman, which never subtracts.
    """
    from scipy.sparse import csgraph

    linked = matrix > 0
    reached = csgraph.breadth_first_order(linked, start, return_predecessors=False)
    label = csgraph.connected_components(linked, connection="strong")[1]
    leaving = label[(linked & (label[:, None] != label)).any(axis=1)]
    closed = np.setdiff1d(label[reached], leaving)
    if len(closed) > 1:
        raise InputError(
            f"from state {start} the chain can be trapped in {len(closed)} separate sets of "
            "states, so it has no single steady state; add a rate that leads out of them."
        )
    kept = np.flatnonzero(label == closed[0])
    work = matrix[np.ix_(kept, kept)].astype(float)
    for last in range(len(kept) - 1, 0, -1):
        work[:last, last] /= work[last, :last].sum()
        work[:last, :last] += np.outer(work[:last, last], work[last, :last])
    shares = np.ones(len(kept))
    for state in range(1, len(kept)):
        shares[state] = shares[:state] @ work[:state, state]
        shares[: state + 1] /= shares[: state + 1].sum()
    result = np.zeros(len(matrix))
    result[kept] = shares
    return result
