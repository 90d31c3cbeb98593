import pytest

from lifetime.nonparametric import kaplan_meier, turnbull
from tests.hostile.trial import Call

TIMES = [0.5, 1.5, 1.5, 4.5]
PRODUCT, MASSES = kaplan_meier(TIMES), turnbull(TIMES)
CALLS = [
    Call("nonparametric.kaplan_meier", kaplan_meier, TIMES),
    Call("KaplanMeier.sf", PRODUCT.sf, TIMES),
    Call("KaplanMeier.cdf", PRODUCT.cdf, TIMES),
    Call("KaplanMeier.reliability", PRODUCT.reliability, TIMES),
    Call("nonparametric.turnbull", turnbull, TIMES),
    Call("Turnbull.sf", MASSES.sf, TIMES),
    Call("Turnbull.cdf", MASSES.cdf, TIMES),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
