"""Rows of the tables in Ng (2002), each from 1000 samples."""

import numpy as np
import pytest

import lifetime as lt

SIZE = 50_000
NORMAL = lt.distribution("normal", loc=0, scale=1)


def assert_within_noise(table, column, printed):
    value, se = getattr(table, column), getattr(table, f"{column}_se")
    assert np.abs((value - printed) / (se * np.sqrt(1 + SIZE / 1000))).max() < 3


# The means; then two variances and the covariance, simulated and from the information (Tables 7.1
# and 7.2); then the 95% and 90% coverages for mu and for sigma (Tables 7.3 and 7.4).
@pytest.mark.parametrize(
    ("scheme", "method", "means", "simulated", "reported", "coverages"),
    [
        (
            [10, 0, 0, 0, 0],
            "mle",
            [-0.1184, 0.9002],
            [0.1641, 0.0695, 0.0392],
            [0.1536, 0.0615, 0.0324],
            [87.7, 81.6, 81.0, 75.9],
        ),
        (
            [10, 0, 0, 0, 0],
            "amle",
            [-0.1306, 0.9115],
            [0.1634, 0.0715, 0.0384],
            [0.1504, 0.0588, 0.0382],
            [87.1, 80.8, 80.9, 75.9],
        ),
        (
            lt.Scheme.type2(20, 10),
            "mle",
            [-0.0667, 0.9204],
            [0.0733, 0.0600, 0.0296],
            [0.0689, 0.0560, 0.0273],
            [88.5, 82.8, 84.8, 78.8],
        ),
    ],
)
def test_normal(scheme, method, means, simulated, reported, coverages):
    options = {"intervals": "wald", "confidence_level": [0.95, 0.9], "n_simulations": SIZE}
    study = lt.simulate.study(NORMAL, scheme, estimators=method, rng=1, **options)
    assert_within_noise(study.select(confidence_level=0.9), "mean", means)
    assert_within_noise(study.covariances, "covariance", simulated)
    assert_within_noise(study.covariances, "reported_covariance", reported)
    assert_within_noise(study, "coverage", np.divide(coverages, 100))


def test_extreme_value():
    # Table 6.2, first row. EM has the same estimates, and this information.
    life, how = lt.distribution("extreme_value", loc=0, scale=1), {"information": "missing"}
    study = lt.simulate.study(life, [0, 0, 0, 0, 10], estimators=how, n_simulations=SIZE, rng=1)
    assert_within_noise(study.covariances, "covariance", [0.3676, 0.1522, 0.1549])
    assert_within_noise(study.covariances, "reported_covariance", [0.3167, 0.1507, 0.1510])
