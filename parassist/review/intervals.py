"""This module gives exact 95% confidence intervals, which stay honest for a count of none.

A share has Clopper and Pearson's interval, and a rate has Garwood's. Both assume that the cases
are independent, which those of one fire are not quite, so the true interval is somewhat wider.
"""

import math
from collections.abc import Callable

TAIL = 0.025  # The chance that is left out at each end.


def of_share(count: int, total: int) -> tuple[float, float]:
    """Return the interval for the chance of something that happened `count` times in `total`."""

    def at_most(most: int, chance: float) -> float:
        ways = (math.lgamma(total + 1) - _log_factorials(k, total - k) for k in range(most + 1))
        odds, against = math.log(chance), math.log1p(-chance)
        return sum(math.exp(x + k * odds + (total - k) * against) for k, x in enumerate(ways))

    low, high = _bounds(at_most, count, 1.0)
    return low, 1.0 if count == total else high


def of_rate(count: int, total: int) -> tuple[float, float]:
    """Return the interval for how often something happens per case, given `count` in `total`."""

    def at_most(most: int, mean: float) -> float:
        logs = (k * math.log(mean) - mean - _log_factorials(k) for k in range(most + 1))
        return sum(map(math.exp, logs))

    low, high = _bounds(at_most, count, 2 * count + 10)
    return low / total, high / total


def _log_factorials(*numbers: int) -> float:
    return sum(math.lgamma(number + 1) for number in numbers)


def _bounds(at_most: Callable[[int, float], float], count: int, top: float) -> tuple[float, float]:
    """Return the values, up to `top`, at which the count would just be in each tail."""

    def solve(most: int, wanted: float) -> float:
        low, high = 0.0, top
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if at_most(most, middle) > wanted else (low, middle)
        return (low + high) / 2

    return solve(count - 1, 1 - TAIL) if count else 0.0, solve(count, TAIL)
