import pytest

import lifetime as lt
from lifetime import pivotal
from tests.hostile.trial import Call

TIMES, REMOVALS, SHAPE = [0.5, 1.5, 2.0, 4.5], [1, 0, 2, 1], {"shape": 2}
LIFE = lt.distribution("burr12", c=2, k=1)
CALLS = [
    Call("pivotal.shape_test", pivotal.shape_test, TIMES, "weibull", 2),
    Call("pivotal.shape_test", pivotal.shape_test, TIMES, "burr12", 2, split=2),
    Call("pivotal.shape_interval", pivotal.shape_interval, TIMES, "weibull", split="auto"),
    Call("pivotal.shape_interval", pivotal.shape_interval, TIMES, "burr12", alternative="less"),
    Call("pivotal.shape_power", pivotal.shape_power, LIFE, REMOVALS, 1, n_simulations=9, rng=1),
    Call("pivotal.scale_test", pivotal.scale_test, TIMES, "gamma", 2, fixed=SHAPE),
    Call("pivotal.scale_interval", pivotal.scale_interval, TIMES, "half_normal"),
    *(
        Call(
            "pivotal.scale_interval",
            pivotal.scale_interval,
            TIMES,
            family,
            fixed=SHAPE,
            method=method,
        )
        for family in ("weibull", "gamma", "loglogistic")
        for method in ("exact", "linear")
    ),
    Call("pivotal.removal_probability", pivotal.removal_probability, REMOVALS),
    Call("pivotal.removal_probability", pivotal.removal_probability, [REMOVALS, [2, 1]]),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
