"""Print the time that planning takes on one thread, beside a pass of np.exp in the same run."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from suite import design, fitting, order_statistics
from timing import best_times

import lifetime as lt

if __name__ == "__main__":
    yardstick = fitting.Yardstick()
    yardstick.setup()
    means, covariances = order_statistics.Means(), order_statistics.Covariances()
    units = lt.design.sampling_plan("weibull", rng=1, **design.LOTS).n
    calls = {
        "np.exp of 5,000,000 values": yardstick.time_exp_pass,
        "Weibull means, n = 5,000": lambda: means.time_mean("weibull", 5000),
        "Weibull covariances, m = 500": lambda: covariances.time_cov("weibull", 500),
        "gamma covariances, m = 500": lambda: covariances.time_cov("gamma", 500),
        "optimal scheme, n = 100": lambda: design.OptimalScheme().time_determinant(100, None),
        f"simulated plan of {units} units": lambda: design.SamplingPlan().time_plan("monte_carlo"),
    }
    seconds = best_times(calls, rounds=3)
    one_pass = next(iter(seconds.values()))
    for name, time in seconds.items():
        print(f"{name:32}{time * 1e3:9.1f} ms {time / one_pass:7.1f} passes")
