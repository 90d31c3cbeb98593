"""Which interval methods apply, and which of them "auto" is."""

import re

import numpy as np
import pytest

import lifetime as lt
from tests.textbook import FAMILIES, observe

HIGHER = {"rstar", "adjusted_lr", "corrected_score"}
EXACT = {"exact", "pivotal"}


@pytest.mark.parametrize(
    ("name", "fixed", "design", "key", "auto", "others"),
    [
        ("weibull", None, "progressive", "shape", "exact", EXACT | HIGHER),
        ("lognormal", {"sigma": 1}, "progressive", "mu", "exact", EXACT | HIGHER),
        ("weibull", None, "type1", "scale", "rstar", HIGHER),
        ("logistic", None, "random", "loc", "rstar", HIGHER),
        ("weibull", {"scale": 3}, "progressive", "shape", "lr", set()),
        ("weibull", None, "inspected", "shape", "lr", set()),
        ("normal", None, "late", "loc", "lr", set()),
        ("exponential", None, "progressive", "scale", "exact", EXACT | HIGHER | {"cube_root"}),
        ("exponential", None, "type1", "scale", "rstar", HIGHER | {"cube_root"}),
        (
            "exponential2",
            None,
            "random",
            "scale",
            "rstar",
            HIGHER | {"cube_root", "conditional_lr"},
        ),
        ("exponential2", None, "progressive", "loc", "exact", EXACT),
        ("exponential2", None, "type1", "loc", "approximate_pivot", set()),
        ("half_normal", None, "progressive", "scale", "exact", {"exact"}),
        ("half_normal", None, "type1", "scale", "lr", set()),
        ("gamma", {"shape": 2}, "progressive", "scale", "exact", {"exact"}),
        ("gamma", None, "progressive", "scale", "lr", set()),
        ("burr12", None, "progressive", "c", "exact", {"exact"}),
        ("burr12", None, "progressive", "k", "lr", set()),
        ("birnbaum_saunders", None, "progressive", "beta", "lr", {"pivotal"}),
    ],
)
def test_table(name, fixed, design, key, auto, others):
    fit = lt.fit(observe(name, design), name, fixed=fixed)
    assert re.search(rf"^{key} .* {auto}$", repr(fit), re.M)
    with pytest.raises(ValueError, match="method='best' is not available") as caught:
        fit.interval(key, method="best")
    listed = set(re.findall(r"'(\w+)'", str(caught.value).partition("; use")[2]))
    assert listed - {"auto", "lr", "wald", "log_wald", "reciprocal_wald"} == others
    for method in listed:
        low, high = fit.interval(key, method=method, n_resamples=199, rng=1)
        assert low < high
    if auto in listed:
        assert fit.interval(key, method=auto) == fit.interval(key)


@pytest.mark.parametrize("design", ["progressive", "type1", "random"])
@pytest.mark.parametrize("name", FAMILIES)
def test_a_bound_is_one_end_of_the_interval(name, design):
    fit = lt.fit(observe(name, design), name)
    for ask in lambda **k: fit.quantile([0.01, 0.7], **k), lambda **k: fit.reliability([2], **k):
        both = ask(confidence_level=0.8)
        lower, upper = (ask(confidence_level=0.9, alternative=x) for x in ("greater", "less"))
        np.testing.assert_allclose([lower.low, upper.high], both[2:], rtol=1e-6)


@pytest.mark.parametrize(
    "options", [{"method": "blue"}, {"bias_correction": "bootstrap", "rng": 1}]
)
@pytest.mark.parametrize("name", ["weibull", "exponential2"])
@pytest.mark.parametrize("method", ["exact", "rstar", "lr"])
def test_limits_depend_on_the_data_alone(name, options, method):
    sample = observe(name, "progressive")
    plain, other = lt.fit(sample, name), lt.fit(sample, name, **options)
    assert other.params != plain.params
    assert other.interval("scale", method=method) == plain.interval("scale", method=method)
