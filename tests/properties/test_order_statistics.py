"""What must hold for the failure times of any scheme."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import special

import lifetime as lt
from lifetime import order_statistics as order

SCHEMES = st.lists(st.integers(0, 4), min_size=1, max_size=6)
UNITS = st.integers(-100, 100).map(lambda power: 10.0**power)
FAMILIES = st.sampled_from(["weibull", "gamma", "loglogistic"])


@settings(max_examples=6)
@given(FAMILIES, SCHEMES, UNITS)
def test_a_change_of_unit(family, scheme, unit):
    plain, scaled = (lt.distribution(family, shape=3, scale=x) for x in (1, unit))
    assert_allclose(order.mean(scaled, scheme) / unit, order.mean(plain, scheme), rtol=1e-9)
    assert_allclose(order.moment(scaled, scheme, -1) * unit, order.moment(plain, scheme, -1), 1e-9)
    assert_allclose(order.cov(scaled, scheme) / unit**2, order.cov(plain, scheme), rtol=1e-8)
    last = [order.distribution(law, scheme, -1) for law in (plain, scaled)]
    assert_allclose(last[1].ppf(0.3) / unit, last[0].ppf(0.3), rtol=1e-11)


@settings(max_examples=6)
@given(FAMILIES, st.integers(1, 30), st.data())
def test_no_removals_give_the_ordinary_order_statistics(family, n, data):
    law, i = lt.distribution(family, shape=3, scale=2), data.draw(st.integers(1, n))
    p = np.array([0.05, 0.5, 0.9])
    for scheme in [0] * n, lt.RandomScheme(n, n), lt.Scheme.type2(n, i):
        found = order.distribution(law, scheme, i).cdf(law.ppf(p))
        assert_allclose(found, special.betainc(i, n - i + 1, p), rtol=1e-10)
