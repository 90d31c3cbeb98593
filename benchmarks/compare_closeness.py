"""Print the time that closeness and grey models take on one thread, beside a pass of np.exp."""

import os

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

from suite import closeness, fitting, forecast
from timing import best_times

import lifetime as lt

if __name__ == "__main__":
    yardstick, laws, pairs = fitting.Yardstick(), closeness.Weighted(), closeness.Pairs()
    for case in (yardstick, laws, pairs):
        case.setup()
    search = forecast.Search()
    search.setup(20_000)
    test = closeness.LIFE, [4] * 1000, closeness.B10
    calls = {
        "np.exp of 5,000,000 values": yardstick.time_exp_pass,
        "normalise a length-biased law": laws.time_normalise,
        "10,000 of its quantiles": laws.time_quantiles,
        "pitman, fixed target": pairs.time_fixed_target,
        "pitman, random target": pairs.time_random_target,
        "joint": pairs.time_joint,
        "closest, m = 1,000, n = 5,000": closeness.Within().time_closest_of_1000,
        "pairwise, m = 1,000, n = 5,000": lambda: lt.closeness.within_sample(*test).pairwise,
        "grey model, 20,000 orders": lambda: search.time_grey(20_000),
    }
    seconds = best_times(calls, rounds=3)
    one_pass = next(iter(seconds.values()))
    for name, time in seconds.items():
        print(f"{name:32}{time * 1e3:9.1f} ms {time / one_pass:7.1f} passes")
