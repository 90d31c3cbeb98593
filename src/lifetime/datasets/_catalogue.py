"""The published data sets."""

from ._dataset import Dataset, load


def insulating_fluid() -> Dataset:
    """Return 76 times to breakdown of an insulating fluid at seven voltages.

    Complete samples at 26, 28, ..., 38 kV, in minutes. Published by Nelson (1970, 1982).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.insulating_fluid().groups[34]
    <Sample: 19 units, 19 failures, complete>
    """
    return load(
        "insulating_fluid",
        "minutes",
        "Nelson (1970, 1982)",
        group="kilovolts",
        names=("kilovolts",),
    )


def insulating_fluid_progressive() -> Dataset:
    """Return the insulating fluid at 34 kV, progressively censored.

    8 failures among 19 units, in minutes. Viveros and Balakrishnan (1994) applied the scheme to
    Nelson's complete sample.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.insulating_fluid_progressive().sample.scheme.removals.tolist()
    [0, 0, 3, 0, 3, 0, 0, 5]
    """
    return load("insulating_fluid_progressive", "minutes", "Viveros and Balakrishnan (1994)")


def aluminum_fatigue() -> Dataset:
    """Return the fatigue lives of aluminum coupons at three stresses.

    Complete samples of 101, 102 and 101 at 21,000, 26,000 and 31,000 psi, in thousands of cycles.
    Published by Birnbaum and Saunders (1969).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> coupons = lt.datasets.aluminum_fatigue().groups[31_000]
    >>> round(lt.fit(coupons, "birnbaum_saunders").params["beta"], 2)
    131.82
    """
    return load(
        "aluminum_fatigue",
        "thousands of cycles",
        "Birnbaum and Saunders (1969)",
        group="psi",
        names=("psi",),
    )


def mccool_bearings() -> Dataset:
    """Return the fatigue lives of 10 bearings.

    A complete sample, in hours. Published by McCool (1974).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.mccool_bearings().sample
    <Sample: 10 units, 10 failures, complete>
    """
    return load("mccool_bearings", "hours", "McCool (1974)")


def ball_bearings() -> Dataset:
    """Return the lives of 23 ball bearings.

    A complete sample, in millions of revolutions. Published by Lieblein and Zelen (1956). Reprints
    often have 48.40 or 48.80 for 48.48, and some have 68.44 for one of the two 68.64.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> round(lt.fit(lt.datasets.ball_bearings().sample, "weibull").params["shape"], 2)
    2.1
    """
    return load("ball_bearings", "millions of revolutions", "Lieblein and Zelen (1956)")


def air_conditioning() -> Dataset:
    """Return the intervals between air-conditioning failures in three Boeing 720s.

    29, 30 and 27 intervals for planes 7909, 7912 and 7913, in hours; `Sample.low` has them in the
    order in which they occurred. Published by Proschan (1963).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> [sample.n for sample in lt.datasets.air_conditioning().samples]
    [29, 30, 27]
    """
    return load("air_conditioning", "hours", "Proschan (1963)", group="plane")


def transistors() -> Dataset:
    """Return the lives of 34 transistors in a test that stopped at 40 weeks.

    A Type-I sample with 28 failures, as reprinted by Piegorsch (1987).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.transistors().sample
    <Sample: 34 units, 28 failures, Type-I stopped at 40>
    """
    return load("transistors", "weeks", "via Piegorsch (1987)", censoring="type1")


def motorettes() -> Dataset:
    """Return the lives of the insulation of 40 motorettes at four temperatures.

    Type-I samples of 10 at 150, 170, 190 and 220 degrees Celsius, in hours. None failed at 150.
    Published by Nelson and Hahn (1972).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.motorettes().groups[190]
    <Sample: 10 units, 5 failures, Type-I stopped at 1680>
    """
    return load(
        "motorettes",
        "hours",
        "Nelson and Hahn (1972)",
        group="celsius",
        names=("celsius",),
        censoring="type1",
    )


def glass_capacitors() -> Dataset:
    """Return the lives of 64 glass capacitors at two temperatures and four voltages.

    Type-II samples with 4 failures among 8, in hours, labelled by degrees Celsius and volts.
    Published by Zelen (1959).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> capacitors = lt.datasets.glass_capacitors()
    >>> capacitors.groups[170, 200], capacitors.X.shape
    (<Sample: 8 units, 4 failures, Type-II>, (8, 2))
    """
    return load(
        "glass_capacitors",
        "hours",
        "Zelen (1959)",
        group=["celsius", "volts"],
        names=("celsius", "volts"),
    )


def generator_fans() -> Dataset:
    """Return the hours in service of 70 diesel generator fans.

    Field data: 12 fans had failed, and the rest were still running. Published by Nelson (1982).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.generator_fans().sample
    <Sample: 70 units, 12 failures, right-censored>
    """
    return load("generator_fans", "hours", "Nelson (1982)")


def turbine_wheels() -> Dataset:
    """Return the results of inspecting 432 turbine wheels, once each, for cracks.

    A cracked wheel failed between 0 and its age, and a sound one is right-censored there. Ages are
    in hundreds of hours. Published by Nelson (1982).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.turbine_wheels().sample
    <Sample: 432 units, 106 failures, 106 of them known only to an interval>
    """
    return load("turbine_wheels", "hundreds of hours", "Nelson (1982)")


def guinea_pigs() -> Dataset:
    """Return the survival times of 72 infected guinea pigs.

    A complete sample under regimen 4.3, in days; reprints often divide by 100. Published by
    Bjerkedal (1960).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.datasets.guinea_pigs().sample.failures[[0, -1]].tolist()
    [10.0, 555.0]
    """
    return load("guinea_pigs", "days", "Bjerkedal (1960)")


def relief_times() -> Dataset:
    """Return the times to relief of 20 patients given an analgesic.

    A complete sample, in minutes. Published by Gross and Clark (1975).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> round(lt.fit(lt.datasets.relief_times().sample, "exponential").params["scale"], 2)
    1.9
    """
    return load("relief_times", "minutes", "Gross and Clark (1975)")


def cloud_seeding() -> Dataset:
    """Return the rainfall from 26 seeded and 26 control clouds.

    Complete samples, in acre-feet. Published by Simpson (1972). The smallest control value is 1.0,
    which some reprints give as 0.1.

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> list(lt.datasets.cloud_seeding().groups)
    ['seeded', 'control']
    """
    return load("cloud_seeding", "acre-feet", "Simpson (1972)", group="treatment")


def air_quality() -> Dataset:
    """Return the ozone in New York on 111 days of 1973, with the weather.

    The sample is ozone in ppb, on the days from May to September without a missing value. The
    covariates of each day are wind (mph), temperature (degrees Fahrenheit) and sunlight (langleys).
    Published by Chambers et al. (1983).

    Returns
    -------
    Dataset

    Examples
    --------
    >>> import lifetime as lt
    >>> air = lt.datasets.air_quality()
    >>> air.sample.low[:3], air.covariates["wind"][:3]
    (array([41., 36., 12.]), array([ 7.4,  8. , 12.6]))
    """
    return load(
        "air_quality",
        "ppb",
        "Chambers et al. (1983)",
        time="ozone",
        names=("wind", "temperature", "sunlight"),
    )
