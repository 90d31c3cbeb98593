import pickle
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lifetime as lt

EXAMPLES = Path(__file__).parents[1] / "examples"
SIZES = {
    "air_conditioning": [29, 30, 27],
    "air_quality": [111],
    "aluminum_fatigue": [101, 102, 101],
    "ball_bearings": [23],
    "cloud_seeding": [26, 26],
    "generator_fans": [70],
    "glass_capacitors": [8] * 8,
    "guinea_pigs": [72],
    "insulating_fluid": [3, 5, 11, 15, 19, 15, 8],
    "insulating_fluid_progressive": [19],
    "mccool_bearings": [10],
    "motorettes": [10] * 4,
    "relief_times": [20],
    "transistors": [34],
    "turbine_wheels": [432],
}


def time_on_test(sample):
    return sample.low @ sample.counts


@pytest.mark.parametrize("name", [x for x in lt.datasets.__all__ if x != "Dataset"])
def test_shape(name):
    data = pickle.loads(pickle.dumps(getattr(lt.datasets, name)()))
    assert [sample.n for sample in data.samples] == SIZES[name]
    assert data.name == name
    assert list(data.groups.values()) == (data.samples if len(data.samples) > 1 else [])
    assert data.source in repr(data)
    if data.covariates:
        assert data.X.shape == (len(data.groups) or data.sample.n, len(data.covariates))
        assert_array_equal(list(data.covariates.values()), data.X.T)
        assert not data.X.flags.writeable
    else:
        assert data.X is None


def test_totals_in_r():
    # with(survival::ifluid, tapply(time, voltage, sum)), and likewise for imotor
    fluid = lt.datasets.insulating_fluid().groups
    assert_allclose(
        [time_on_test(fluid[x]) for x in (26, 30, 34, 38)], [3909.01, 833.6, 272.82, 7.33]
    )
    motors = lt.datasets.motorettes().samples
    assert list(map(time_on_test, motors)) == [80640, 41702, 13344, 4968]
    assert [sample.stop for sample in motors] == [8064, 5448, 1680, 528]
    # sum(survival::capacitor$time)
    assert sum(map(time_on_test, lt.datasets.glass_capacitors().samples)) == 41443
    # colSums(na.omit(airquality))
    air = lt.datasets.air_quality()
    assert_allclose([time_on_test(air.sample), *air.X.sum(0)], [4673, 1103.3, 8635, 20513])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        # survreg(Surv(hours, status) ~ 1, genfan)
        ("generator_fans", [1.05844585, 26296.84517]),
        # survreg(Surv(low, high, type = "interval2") ~ 1, weights = count), from turbine
        ("turbine_wheels", [2.175779909, 46.77723025]),
    ],
)
def test_weibull_fits_in_r(name, expected):
    fit = lt.fit(getattr(lt.datasets, name)().sample, "weibull")
    assert_allclose(list(fit.params.values()), expected, 1e-7)


def test_misprints_are_corrected():
    # The rig made 0.12 million revolutions an hour, and lives were recorded in whole hours.
    hours = lt.datasets.ball_bearings().sample.low / 0.12
    assert_allclose(hours, np.round(hours))
    assert lt.datasets.cloud_seeding().groups["control"].failures[0] == 1


def test_a_set_of_several_samples_has_no_one_sample():
    with pytest.raises(AttributeError, match=r"use \.samples"):
        _ = lt.datasets.motorettes().sample


def test_the_example_files_hold_the_same_data():
    fans, expected = lt.read_sample(EXAMPLES / "generator_fans.csv"), lt.datasets.generator_fans()
    for name in ("failures", "censored", "censored_counts"):
        assert_array_equal(getattr(fans, name), getattr(expected.sample, name))
    samples = lt.read_samples(EXAMPLES / "insulating_fluid_voltages.csv", group="kV")
    assert list(samples) == [30, 36]
    for voltage, sample in samples.items():
        assert_array_equal(sample.low, lt.datasets.insulating_fluid().groups[voltage].low)


def test_a_whole_set_is_not_a_sample():
    with pytest.raises(ValueError, match=r"sample is a Dataset: pass its \.sample"):
        lt.fit(lt.datasets.ball_bearings(), "weibull")
