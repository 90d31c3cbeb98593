"""Print the headline speeds as ratios to the peers, after checking that the answers agree.

Everything is timed in this one run, on one thread. `pip install ".[peers]"` brings the Python
peers, and any that is missing is left out, as is survreg without R. Name sections to run only
those: small, large, batch, rank_sum, start.
"""

import os
import subprocess
import sys
from functools import partial

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", MPLBACKEND="agg")

import numpy as np
import peers
from scipy import stats
from suite.common import MEMBERS, SCHEME, draw, field_data
from suite.precedence import borderline
from timing import best_times

import lifetime as lt

COLUMNS = [*peers.PYTHON, *["survreg"] * peers.has_survreg()]


def agrees(params, fit):
    """Whether each estimate of a peer is within a hundredth of our standard error."""
    ours, errors = (np.array(list(x.values())) for x in (fit.params, fit.se))
    return bool(np.all(np.abs(np.array(params) - ours) <= 0.01 * errors))


def compare(label, family, ours, fit, units, names, **timing):
    """Print our time, and the ratio of each peer that offers the family."""
    calls = {
        name: partial(peers.quietly, adapter, family, *units)
        for name, (offered, adapter) in peers.PYTHON.items()
        if family in offered and name in names
    }
    answers = {name: call() for name, call in calls.items()}
    seconds = best_times({"ours": ours, **calls}, **timing)
    if "survreg" in names and family in peers.SURVREG:
        answers["survreg"], seconds["survreg"] = peers.time_survreg(family, *units)
    line = f"{label:20}{seconds['ours'] * 1e6:12,.1f}"
    for name in names:
        ratio = f"{seconds[name] / seconds['ours']:,.0f}" if name in answers else ""
        line += f"{ratio:>12}" + ("*" if ratio and not agrees(answers[name], fit) else " ")
    print(line, flush=True)


def heading(title, names):
    print(f"\n{title}\n{'':20}{'ours, us':>12}" + "".join(f"{name:>12} " for name in names))


def small():
    heading("One fit of n = 50, m = 25: build the sample, fit, read the parameters", COLUMNS)
    removals = np.array(SCHEME.removals)

    def ours(times, family):
        return lt.fit(lt.Sample(times, removals=removals), family).params

    for family in MEMBERS:
        times = draw(family)
        fit, units = (
            lt.fit(lt.Sample(times, removals=removals), family),
            peers.units(times, removals),
        )
        # Many short rounds, so that each side meets a quiet moment of a shared machine.
        call = partial(ours, times, family)
        compare(family, family, call, fit, units, COLUMNS, rounds=12, least=0.04)
    print("* The peer's estimate differs from the maximum by more than 0.01 standard errors.")


def large():
    names = [name for name in COLUMNS if name in ("surpyval", "lifelines", "survreg")]
    heading("A million randomly censored rows, building the sample included", names)
    units = field_data(1_000_000)

    def ours():
        return lt.fit(lt.Sample.right_censored(*units), "weibull")

    compare("weibull", "weibull", ours, ours(), units, names, rounds=2)


def batch():
    families = "weibull", "lognormal", "loglogistic", "birnbaum_saunders"
    times = {family: draw(family, 200_000) for family in families}
    calls = {name: partial(lt.fit_many, x, SCHEME, name) for name, x in times.items()}
    for family, call in calls.items():
        single = lt.fit(lt.Sample(times[family][-1], removals=SCHEME), family)
        for name, column in call().params.items():
            np.testing.assert_allclose(column[-1], single.params[name], rtol=1e-10)
    plain, buffer = times["weibull"] / 100, np.empty((200_000, SCHEME.m))  # exp does not overflow
    seconds = best_times({"exp": lambda: np.exp(plain, out=buffer), **calls})
    print(f"\nfit_many, 200,000 rows; a pass of np.exp takes {seconds['exp'] * 1e3:.1f} ms")
    for family in families:
        time = seconds[family]
        print(
            f"{family:20}{time * 1e3:9.1f} ms{time / seconds['exp']:7.1f} passes"
            f"{time / seconds['weibull']:6.1f} times the Weibull"
        )


def rank_sum():
    x, y = borderline(lt.Scheme.complete(200), "rank_sum_expected")

    def theirs():
        # scipy keeps the law of the last sizes it saw; a call with other sizes drops it.
        stats.mannwhitneyu([1], [2], method="exact")
        return stats.mannwhitneyu(x, y.failures, alternative="less", method="exact")

    ours = partial(lt.precedence.precedence_test, x, y.failures)
    np.testing.assert_allclose(ours().pvalue, theirs().pvalue, rtol=1e-9)
    own, peer = best_times({"ours": ours, "scipy": theirs}).values()
    print(f"\nExact rank sum, 200 against 200: {own * 1e3:.1f} ms, {peer / own:.1f} x scipy")


def start():
    def seconds(modules):
        code = f"import time; f = time.perf_counter; t = f(); import {modules}; print(f() - t)"
        return float(subprocess.check_output([sys.executable, "-c", code]))

    pairs = [[seconds("lifetime"), seconds("numpy, scipy.special")] for _ in range(15)]
    own, base = np.min(pairs, axis=0)
    print(f"\nimport lifetime: {own * 1e3:.0f} ms, {own / base:.2f} x import numpy, scipy.special")


if __name__ == "__main__":
    sections = {f.__name__: f for f in (small, large, batch, rank_sum, start)}
    lt.show_config()
    for name in sys.argv[1:] or sections:
        sections[name]()
