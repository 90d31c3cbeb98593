"""Spoilt arguments to the laws of the failure times."""

import pytest

import lifetime as lt
from tests.hostile.trial import Call

LIFE, SCHEME = lt.distribution("weibull", shape=2, scale=10), [2, 0, 1]
order = lt.order_statistics
SECOND = order.distribution(LIFE, SCHEME, 2)
CALLS = [
    Call("order_statistics.mean", order.mean, LIFE, SCHEME),
    Call("order_statistics.moment", order.moment, LIFE, SCHEME, 2),
    Call("order_statistics.moment", order.moment, "normal", lt.RandomScheme(6, 3), 2),
    Call("order_statistics.cov", order.cov, LIFE, SCHEME),
    Call(
        "order_statistics.distribution", order.distribution, LIFE, SCHEME, 2, read=lambda d: d.sf(3)
    ),
    *(Call(f"Distribution.{x}", getattr(SECOND, x), [0.2, 0.7]) for x in ("pdf", "hazard", "ppf")),
    Call("Distribution.moment", SECOND.moment, 2),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
