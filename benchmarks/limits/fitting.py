"""Samples, fits and simulation."""

from functools import partial

import numpy as np
from growth.fitting import BOOTSTRAP, JACKKNIFE, complete, fatigue, progressive
from suite.common import SCHEME, member

import lifetime as lt

LIFE = member("weibull")


def counted(n):
    return lt.Sample.right_censored([1, 2], [True, True], counts=[n // 2, n - n // 2])


def reaching(rank, m):
    """Return a scheme whose last failure can have this rank."""
    return lt.Scheme([rank - m] + [0] * (m - 1))


def drawn(scheme, family="weibull"):
    return lt.Sample(lt.simulate.sample(member(family), scheme, rng=1), removals=scheme)


def bootstrap(m, count):
    return partial(lt.fit, progressive(m), "weibull", n_resamples=count, **BOOTSTRAP)


def pivotal(m, count):
    fit = lt.fit(progressive(m), "weibull")
    return partial(fit.quantile, 0.1, method="pivotal", n_resamples=count, rng=1)


def study(**options):
    return partial(lt.simulate.study, LIFE, SCHEME, rng=1, **options)


CASES = {
    "Sample, 2^53 units": lambda over: partial(lt.Sample.type2, [1, 2], 2**53 + over),
    "Scheme, 2^53 units": lambda over: partial(lt.Scheme, [2**53 - 2 + over, 0]),
    "RandomScheme, 2^53 units": lambda over: lambda: lt.RandomScheme(2**53 + over, 5).rvs(10),
    "Scheme.type2, 1e8 failures": lambda over: partial(lt.Scheme.type2, 10**9, 10**8 + over),
    "Scheme.complete, 1e8 failures": lambda over: partial(lt.Scheme.complete, 10**8 + over),
    "RandomScheme, 1e8 failures": lambda over: lambda: lt.RandomScheme(10**9, 10**8 + over).rvs(1),
    "Sample.failures, 1e8": lambda over: lambda: counted(10**8 + over).failures,
    "Sample.scheme, 1e8 failures": lambda over: lambda: counted(10**8 + over).scheme,
    "Sample.to_scipy, 1e8 units": lambda over: counted(10**8 + over).to_scipy,
    "simulate.sample, 2^31 values [19 GB]": lambda over: partial(
        lt.simulate.sample, LIFE, [1] * 32, size=2**26 + over
    ),
    "RandomScheme.rvs, 2^31 values [19 GB]": lambda over: partial(
        lt.RandomScheme(64, 32).rvs, 2**26 + over
    ),
    "fit, blue, 2,000 failures": lambda over: partial(
        lt.fit, complete(2000 + over), "weibull", method="blue"
    ),
    "fit, blue, 2,000 failures to rank 10,000": lambda over: partial(
        lt.fit, drawn(reaching(10_000 + over, 2000)), "weibull", method="blue"
    ),
    "fit, expected information, rank 50,000": lambda over: partial(
        lt.fit, drawn(reaching(50_000 + over, 25_000)), "weibull", information="expected"
    ),
    **{
        f"fit, jackknife of {method}, 31,622 times": lambda over, x=family, method=method: partial(
            lt.fit, complete(31_622 + over), x, method=method, **JACKKNIFE
        )
        for family, method in [("weibull", "amle"), ("half_normal", "pivotal_linear")]
    },
    "fit, bootstrap, 1e7 resamples": lambda over: bootstrap(5, 10**7 + over),
    "fit, bootstrap, 1e10 failures": lambda over: bootstrap(10**5, 10**5 + over),
    "Fit.quantile, pivotal, 1e7 resamples": lambda over: pivotal(5, 10**7 + over),
    "Fit.quantile, pivotal, 1e10 failures": lambda over: pivotal(10**5, 10**5 + over),
    "fit, monte_carlo_em, 1e6 draws": lambda over: partial(
        lt.fit, fatigue(10), "birnbaum_saunders", method="monte_carlo_em", n_resamples=10**5 + over
    ),
    "simulate.study, 1e12 simulations": lambda over: study(n_simulations=10**12 + over),
    "simulate.study, 200 values": lambda over: study(
        statistic=lambda times, *_: times[:, np.arange(200 + over) % 25]
    ),
    "Distribution.moment, order 100": lambda over: partial(member("logistic").moment, 100 + over),
    "workers, 1,024 threads [12 GB]": lambda over: study(n_simulations=10**7, workers=1024 + over),
}
