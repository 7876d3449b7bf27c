"""Agreement between a computed value and a printed one."""

from decimal import Decimal


def decimals(printed: str) -> int:
    """Return how many decimals were printed."""
    return -int(Decimal(printed).as_tuple().exponent)


def matches(printed: str, computed: float) -> bool:
    """Return whether a value rounds to what was printed.

    >>> matches("426.97", 426.967), matches("929.88", 928.98)
    (True, False)
    """
    # The slack lets an exact half, such as 42.935, round either way.
    return bool(abs(computed - float(printed)) <= 10.0 ** -decimals(printed) * (0.5 + 1e-9))


def quoted(text: str, computed: float) -> None:
    """Assert that a value rounds to a number that the prose quotes.

    >>> quoted("55.4%", 0.5541)
    >>> quoted("1,344", 1350.46)
    Traceback (most recent call last):
    AssertionError: The text quotes 1,344, but the value is 1350.46.
    """
    value = 100 * computed if text.endswith("%") else computed
    if not matches(text.removesuffix("%").replace(",", "").replace("−", "-"), value):
        raise AssertionError(f"The text quotes {text}, but the value is {value:.10g}.")
