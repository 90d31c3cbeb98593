"""Time the estimates without a model on one thread, beside scipy and lifelines in the same run."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from functools import partial

import numpy as np
from lifelines import KaplanMeierFitter
from scipy import stats
from suite.common import field_data
from suite.nonparametric import inspections
from timing import report

import lifetime as lt


def product_limit(times, failed):
    return lt.nonparametric.kaplan_meier(lt.Sample.right_censored(times, failed))


def turnbull(low, high):
    return lt.nonparametric.turnbull(lt.Sample.intervals(low, high))


if __name__ == "__main__":
    for n in 100, 1_000_000:
        times, failed = field_data(n)
        calls = {
            "lifetime": partial(product_limit, times, failed),
            "scipy": lambda t=times, f=failed: stats.ecdf(stats.CensoredData.right_censored(t, ~f)),
            "lifelines": partial(KaplanMeierFitter().fit, times, failed),
        }
        report(f"Kaplan-Meier, {n:,} rows", calls)

    ends = inspections("any_time", 200)
    calls = {
        "lifetime": partial(turnbull, *ends),
        "lifelines": partial(KaplanMeierFitter().fit_interval_censoring, *ends),
    }
    report("Turnbull, 200 rows", calls)
    for design in "one_visit", "whole_days", "any_time":
        call = partial(turnbull, *inspections(design, 100_000))
        mass = call().mass
        sizes = f"{len(mass):,} innermost intervals, {np.count_nonzero(mass)} with mass"
        report(f"Turnbull, 100,000 rows, {design}: {sizes}", {"lifetime": call})
