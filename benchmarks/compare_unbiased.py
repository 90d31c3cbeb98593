"""Time the unbiased estimates and stress-strength on one thread, beside numpy and scipy."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from functools import partial

import numpy as np
from scipy import integrate, special
from suite.unbiased import CUBIC, LINDLEY, lives
from timing import report

import lifetime as lt

TERMS = np.array([1, 6, 4.5, 1 / 6])  # of the polynomial of CUBIC


def reliability(times, t):
    return lt.unbiased.fit(times, CUBIC.family).reliability(t)[:2]


def by_convolutions(times, t):
    """The same estimate and error from n convolutions of logs, in numpy."""
    log_c, total = np.log(TERMS * special.factorial(range(4))), times.sum()
    powers = [np.zeros(1)]
    for _ in times:
        terms = np.full((4, len(powers[-1]) + 3), -np.inf)
        for k in range(4):
            terms[k, k : k + len(powers[-1])] = powers[-1] + log_c[k]
        powers = [*powers[-2:], np.logaddexp.reduce(terms)]

    def log_a(fewer, e, s):
        logs = powers[-1 - fewer]
        shapes = len(times) - fewer + e + np.arange(len(logs))
        return special.logsumexp(logs + (shapes - 1) * np.log(s) - special.gammaln(shapes))

    def tail(factors, units):
        logs = [log_a(units, d + units, total - units * t) for d in range(len(factors))]
        return factors @ np.exp(logs - log_a(0, 0, total))

    own = np.array([np.polynomial.Polynomial(TERMS).deriv(d)(t) for d in range(4)])
    sf = tail(own, 1)
    return sf, np.sqrt(sf**2 - tail(np.convolve(own, own), 2))


def by_quad(stress, strength):
    return integrate.quad(lambda t: stress.pdf(t) * strength.sf(t), 0, np.inf)[0]


if __name__ == "__main__":
    times = lives(CUBIC, 1500)
    calls = {
        "lifetime": partial(reliability, times, 2),
        "numpy": partial(by_convolutions, times, 2),
    }
    np.testing.assert_allclose(*(call() for call in calls.values()), rtol=1e-5)
    report("Unbiased reliability with its error, cubic, n = 1,500", calls)
    report("The same, n = 20,000", {"lifetime": partial(reliability, lives(CUBIC, 20_000), 2)})

    for sizes in (60, 80), (1500, 1500):
        laws = zip((CUBIC, LINDLEY), sizes, strict=True)
        pair = [lt.unbiased.fit(lives(law, n), law.family) for law, n in laws]
        call = partial(lt.stress_strength, *pair)
        report(f"Unbiased stress-strength with its error, n = {sizes}", {"lifetime": call})

    pair = lt.distribution("lognormal", mu=0, sigma=1), lt.distribution("weibull", shape=2, scale=5)
    calls = {
        "lifetime": partial(lt.stress_strength, *pair),
        "scipy quad": partial(by_quad, *(law.to_scipy() for law in pair)),
    }
    report("Stress-strength, lognormal against Weibull", calls)
