"""The options of a fit, and which of them go together."""

import math
from typing import NamedTuple

from .. import _checks
from .._kernels.systems.estimator import Target

_TARGETS = {"system": Target.SYSTEM, "component": Target.COMPONENT, "kernel": Target.KERNEL}
DEFAULT_ALPHA = 0.5


class Options(NamedTuple):
    """Checked options, with every default filled in."""

    method: str
    alpha: float
    target: str
    censored: str
    bandwidth: float  # NaN for the rule of thumb
    covariance: str
    n_resamples: int

    @property
    def equations(self) -> Target:
        """What the kernel solves."""
        if self.censored == "model":
            return Target.MODEL if self.alpha else Target.LIKELIHOOD
        return _TARGETS[self.target]

    def describe(self) -> str:
        """Return the estimator in words."""
        if self.method == "mle":
            return "mle"
        return f"divergence (alpha={self.alpha:g}, target={self.target}, censored={self.censored})"


def check_options(
    method: object = "mle",
    alpha: object = DEFAULT_ALPHA,
    target: object = "system",
    censored: object = None,
    bandwidth: object = None,
    covariance: object = None,
    n_resamples: object = 999,
) -> Options:
    """Return the options of `fit`, or raise with those that apply."""
    method = _checks.option(method, "method", ["mle", "divergence"])
    power = _checks.real(alpha, "alpha")
    if not 0 <= power <= 1:
        raise ValueError(f"alpha must lie from 0 to 1, got {_checks.show(alpha)}")
    robust, where = method == "divergence", f" with method={method!r}"
    if not robust and power not in (0, DEFAULT_ALPHA):
        raise ValueError(f"alpha={power} does not apply{where}; use method='divergence'")
    target = _checks.option(target, "target", _TARGETS if robust else ["system"], where)

    if robust:
        where = f" with target={target!r}"
    ways = ["model"] * (target == "system") + ["kaplan_meier"] * robust
    censored = _checks.option(ways[0] if censored is None else censored, "censored", ways, where)
    if bandwidth is not None and target != "kernel":
        raise ValueError(
            f"bandwidth={_checks.show(bandwidth)} does not apply{where}; it goes with "
            "method='divergence' and target='kernel'"
        )
    width = math.nan if bandwidth is None else _checks.positive(bandwidth, "bandwidth")

    kinds = ["sandwich"] * (censored == "model") + ["bootstrap"]
    kinds = [*kinds, "information"] if robust else ["information", *kinds]
    where = "" if censored == "model" else f" with censored={censored!r}"
    kind = _checks.option(
        kinds[0] if covariance is None else covariance, "covariance", kinds, where
    )
    count = _checks.integer(n_resamples, "n_resamples", 2)
    return Options(method, power if robust else 0.0, target, censored, width, kind, count)
