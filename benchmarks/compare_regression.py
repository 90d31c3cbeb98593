"""Print the speed of Weibull regression with five covariates, on one thread, all in this one run.

lifelines is left out if it is not installed; `pip install ".[peers]"` brings it.
"""

import importlib.util
import os
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

import numpy as np
from suite.regression import AcceleratedTest, FieldLimits, field_data, fit
from timing import best_times


def with_lifelines(times, failed, covariates):
    import lifelines
    import pandas as pd

    frame = pd.DataFrame(covariates, columns=list("abcde")).assign(time=times, failed=failed)
    return lambda: lifelines.WeibullAFTFitter().fit(frame, "time", "failed")


if __name__ == "__main__":
    data, ours = field_data(100_000), "fit, 100,000 units"
    calls = {ours: partial(fit, *data), "fit, 1,000,000 units": partial(fit, *field_data(10**6))}
    if importlib.util.find_spec("lifelines"):
        calls["lifelines, 100,000 units"] = peer = with_lifelines(*data)
        np.testing.assert_allclose(peer().log_likelihood_, fit(*data).loglik, rtol=1e-7)
    for n, methods in (10**5, ["lr", "rstar", "corrected_score"]), (10**6, ["rstar"]):
        field = FieldLimits()
        field.setup(n)
        calls |= {f"B10 by {x}, {n:,} units": partial(field.time_b10, x) for x in methods}
    for method in AcceleratedTest.params[0]:
        test = AcceleratedTest()
        test.setup(method)
        calls[f"B10 by {method}, 40 units"] = partial(test.time_b10, method)
    seconds = best_times(calls, rounds=2)
    for name, time in seconds.items():
        print(f"{name:40}{time * 1e3:10.1f} ms {time / seconds[ours]:8.2f} times the first")
