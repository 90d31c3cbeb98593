"""The trial notices what it is meant to."""

import math

import numpy as np
import pytest

import lifetime as lt
from tests.hostile.trial import Call


def test_our_own_errors_pass():
    Call("Scheme.type2", lt.Scheme.type2, 10, 4).check()


@pytest.mark.parametrize(
    ("function", "good", "fault"),
    [
        (lambda x: np.log(lt.distribution("normal", loc=x, scale=1).mean()), 2, "RuntimeWarning"),
        (lambda x: math.sqrt(lt.distribution("normal", loc=x, scale=1).mean()), 2, "ValueError"),
        (lambda x: np.asarray(x).flags.writeable, [1, 2], "layout"),
    ],
)
def test_faults_are_found(function, good, fault):
    with pytest.raises(AssertionError, match=fault):
        Call("", function, good).check()
