"""Print the times of `lt.systems` on one thread, or how often its search misses the best minimum.

    python benchmarks/compare_systems.py [--starts SAMPLES]

The best minimum is the least among those that 26 starts reach and that keep a majority of the
failures within their 0.1% and 99.9% points. "Two starts" begins at the quartiles and at the maximum
likelihood estimate, and keeps the minimum nearer the Kaplan-Meier curve.
"""

import argparse
import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import numpy as np
from suite.systems import FIFTY, SIGNATURE, Fit, Signature, Study, lifetimes, weibull
from timing import best_times

import lifetime as lt
from lifetime.systems import _law, _options, _problem

WINDOWS = np.array(
    [(0, 1)] + [(a, a + w) for w in (0.3, 0.5, 0.65, 0.8) for a in np.linspace(0, 1 - w, 6)]
)
CASES = [  # systems, failures, alpha, the share contaminated, and the contaminant
    (10, 10, 0.5, 0.0, weibull(3)),
    (50, 50, 0.5, 0.0, weibull(3)),
    (50, 50, 0.5, 0.15, weibull(9)),
    (50, 50, 0.5, 0.3, weibull(0.3)),
    (10, 10, 0.25, 0.3, weibull(30)),
    (50, 50, 0.25, 0.2, weibull(60, 6)),
    (50, 50, 0.5, 0.3, weibull(12, 20)),
    (50, 40, 0.5, 0.3, weibull(12, 20)),
    (50, 50, 0.5, 0.4, weibull(60, 6)),
]


def robust_problem(alpha):
    options = _options.check_options("divergence", alpha)
    return _problem.pose(lt.families.weibull, None, np.array(SIGNATURE), options)


def print_times():
    rows = _problem.Rows.of(lifetimes(FIFTY, 4000), 1, FIFTY.removals)
    calls = {
        "4,000 robust fits": partial(robust_problem(0.5).fit_rows, rows, sandwich=True),
        "a study of 4,000": Study().time_4000_robust_fits,
    }
    for kind, method in (Fit, Fit.time_fit_and_interval), (Signature, Signature.time_from_cuts):
        for name in kind.params[0]:
            case = kind()
            case.setup(name)
            calls[f"{kind.__name__.lower()}, {name}"] = partial(method, case, name)
    for name, seconds in best_times(calls, rounds=3).items():
        print(f"{name:34}{seconds * 1e3:8.1f} ms")


def print_misses(samples):
    print("| Systems | Failures | alpha | Contaminated | Two starts | `fit` |\n" + "|---" * 6 + "|")
    rng = np.random.default_rng(1)
    for n, m, alpha, share, other in CASES:
        problem, odd = robust_problem(alpha), round(share * n)
        parts = (weibull(3), n - odd), (other, odd)
        lives = [_law.draw(law, problem.signature, (samples, k), rng) for law, k in parts]
        rows = _problem.Rows.of(np.sort(np.hstack(lives))[:, :m], 1, lt.Scheme.type2(n, m).removals)
        estimator, two, best = problem.estimator(m), [], []
        for row in zip(*rows, strict=True):
            _, scale, height, distance, stray = np.nan_to_num(
                estimator.survey(*row, WINDOWS), nan=np.inf
            ).T
            two.append(scale[distance[:2].argmin()])
            best.append(scale[np.where(stray < 0.499, height, -np.inf).argmax()])
        cells = [
            f"{np.mean(~np.isclose(x, best, rtol=1e-5)):.1%} "
            f"({np.sqrt(np.mean(np.log(np.divide(x, 3)) ** 2)):.2f})"
            for x in (two, problem.fit_rows(rows)[2].params[:, 1])
        ]
        kind = f"{share:.0%} {other}" if odd else "none"
        print(f"| {n} | {m} | {alpha} | {kind} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--starts", type=int, metavar="SAMPLES")
    samples = parser.parse_args().starts
    if samples:
        print_misses(samples)
    else:
        print_times()
