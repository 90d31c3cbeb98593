import numpy as np
import pytest

import lifetime as lt
from lifetime._data.risk import risk_sets


@pytest.mark.parametrize("range_of_counts", [(0, 4), (1, 2)])
def test_risk_sets_against_counting_each_unit(range_of_counts):
    rng = np.random.default_rng(1)
    entry = rng.integers(0, 5, 60).astype(float)
    times, failed = entry + rng.integers(1, 6, 60), rng.random(60) < 0.6
    counts = rng.integers(*range_of_counts, 60)
    sets = risk_sets(lt.Sample.right_censored(times, failed, counts=counts, entry=entry))
    assert sets.times.tolist() == sorted(set(times[failed & (counts > 0)]))
    assert sets.at_risk.tolist() == [counts @ ((entry < t) & (t <= times)) for t in sets.times]
    assert sets.failures.tolist() == [counts @ (failed & (times == t)) for t in sets.times]


def test_a_withdrawn_unit_outlives_the_failure_at_its_time():
    sets = risk_sets(lt.Sample([1.0, 2.0, 2.0], removals=[2, 0, 1]))
    assert (sets.at_risk.tolist(), sets.failures.tolist()) == ([6, 3], [1, 2])
    np.testing.assert_allclose(sets.survival(), [5 / 6, 5 / 18])
