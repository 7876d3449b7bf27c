"""Verdicts follow from the numbers, and figures show the data that they are given."""

from types import SimpleNamespace

import pytest

import maintopt as mo
from maintopt import plots
from maintopt.cases import pandey
from maintopt.replication import Ledger


def verdict(best, given=None):
    """The verdict on a cost that was published as 426.97."""
    ledger = Ledger("wang")
    plans = [cost and SimpleNamespace(cost=cost, optimal=True) for cost in (best, given)]
    ledger.optimum("table3", *plans, of="cost", why="A reason.")
    return ledger._findings["table3"].verdict


def test_verdicts():
    assert verdict(426.967) == verdict(426.967, 426.967) == "reproduced"
    assert verdict(420) == verdict(420, 430) == verdict(426.968, 426.972) == "improved"
    assert verdict(430) == verdict(420, 420) == verdict(428, 430) == verdict(426.963) == "open"


def test_a_ledger_needs_reasons_proofs_and_every_result():
    ledger = Ledger("wang")
    with pytest.raises(mo.InputError, match="say why"):
        ledger.check("table3", 400.0)
    with pytest.raises(mo.InputError, match="not proven"):
        ledger.optimum("table3", SimpleNamespace(cost=400, optimal=False), of="cost")
    with pytest.raises(mo.InputError, match="no finding for"):
        ledger.findings()


def test_a_chart_shows_its_data_and_its_text_changes_with_them():
    def chart(*values):
        return plots.curves([1, 2, 3], {"$a^$": values}, xlabel="x", ylabel="y")

    assert list(chart(4, 5, 6).axes[0].lines[0].get_ydata()) == [4, 5, 6]
    assert len({repr(chart(4, 5, 6)), repr(chart(4, 5, 6.001)), repr(chart(6, 5, 4))}) == 3
    assert chart(4, 5, 6)._repr_png_().startswith(b"\x89PNG")


def test_a_schedule_chart_marks_each_action():
    horizon = pandey.coal_horizon(6)
    axes = plots.schedule(horizon, {"": horizon.evaluate(pandey.published_schedule("4.4"))}).axes[0]
    repairs, replacements = (marks.get_offsets().tolist() for marks in axes.collections)
    assert (repairs, replacements) == ([[5, 3]], [[3, 1], [3, 3], [4, 5], [5, 1]])
