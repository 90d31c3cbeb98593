"""Spoilt arguments to Pitman closeness, and to the laws that it compares."""

import numpy as np
import pytest

import lifetime as lt
from tests.hostile.trial import Call

LIFE, OTHER = (lt.distribution("weibull", shape=x, scale=2) for x in (2, 3))
closeness = lt.closeness
LAWS = closeness.record(LIFE, 2, lower=True), closeness.weighted(LIFE, np.sqrt, sf=1)


def tail(law):
    return law.sf(1), law.ppf(0.5)


def chances(result):
    return repr((result, result.pairwise))


CALLS = [
    Call("closeness.pitman", closeness.pitman, LIFE, OTHER, 1.5),
    Call("closeness.joint", closeness.joint, LIFE, np.add, 1.5),
    Call("closeness.weighted", closeness.weighted, LIFE, None, cdf=1, read=tail),
    Call("closeness.record", closeness.record, LIFE, 2, read=tail),
    Call("closeness.within_sample", closeness.within_sample, LIFE, [2, 0, 1], 1.5, read=chances),
    Call("closeness.within_records", closeness.within_records, LIFE, 3, 1.5, read=chances),
    *(
        Call(f"Distribution.{x}", getattr(law, x), [0.2, 0.7])
        for law in LAWS
        for x in ("pdf", "cdf", "hazard", "isf")
    ),
    *(Call("Distribution.moment", law.moment, 2) for law in LAWS),
]


@pytest.mark.parametrize("call", CALLS, ids=repr)
def test_spoilt_arguments(call):
    call.check()
