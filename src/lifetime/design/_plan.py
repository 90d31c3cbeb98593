"""A lot acceptance plan: its decision and its operating characteristic."""

import math
from contextlib import closing
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from .. import _checks, _parallel
from .._data import SampleLike, Scheme, SchemeLike, as_sample, as_scheme
from .._fitting import fit
from .._inference import expected, replicates
from .._results import Floats, Frozen
from ..families._location_scale import LocationScaleFamily
from ..families._member import Member
from ..families._registry import FamilyLike, as_location_scale
from ..order_statistics._ranks import Ranks

METHODS = ("monte_carlo", "asymptotic")
MAX_SIMULATED_FAILURES = 10**10  # in one operating characteristic


def standard_law(family: LocationScaleFamily) -> Member:
    """Return the law of Z. By invariance its estimates of (mu, sigma) serve every member."""
    return Member(family._line, family._line._standard())


def asymptotic_sd(law: Member, scheme: Scheme, constant: float) -> float:
    """Return the large-sample standard deviation of mu - constant * sigma, as estimated."""
    root = expected.covariance_root(law, expected.of_scheme(law, Ranks(scheme)))
    return math.hypot(*(root[0] - constant * root[1]))


def check_work(n_simulations: int, m: int, limit: int) -> None:
    """Refuse a simulation that would take too long."""
    if n_simulations * m > limit:
        raise ValueError(
            f"n_simulations={n_simulations} tests with {m} failures each is over the limit of "
            f"{limit:.0e} failures; use fewer simulations, or method='asymptotic'"
        )


class SamplingPlan(Frozen):
    """A plan that accepts a lot if its life test gives ``mu - constant * sigma > limit``.

    Here mu and sigma are the maximum likelihood estimates, and the limit is the shortest
    acceptable life (its log, in a family of log times). `sampling_plan` designs one.

    Parameters
    ----------
    family : str or object
        "weibull", "lognormal", "loglogistic", "extreme_value", "normal" or "logistic".
    scheme : Scheme or array_like
        The removals, for at least two failures.
    constant : float
        The acceptance constant.

    Attributes
    ----------
    family, scheme, constant
        As given.
    n : int
        The units to test.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.design.SamplingPlan("weibull", [5, 0, 0, 3], 2.5)
    SamplingPlan('weibull', Scheme([5, 0, 0, 3]), 2.5)
    """

    family: LocationScaleFamily
    scheme: Scheme
    constant: float
    n: int

    def __init__(self, family: FamilyLike, scheme: SchemeLike, constant: float) -> None:
        family, scheme = as_location_scale(family, "family"), as_scheme(scheme)
        if scheme.m < 2:
            raise ValueError(f"scheme={scheme} has one failure, but estimating sigma takes two")
        constant = _checks.real(constant, "constant")
        self.__dict__.update(family=family, scheme=scheme, constant=constant, n=scheme.n)

    def accept(self, sample: SampleLike, limit: float) -> bool:
        """Decide on a lot from its test.

        Parameters
        ----------
        sample : Sample or array_like
            The test, run under the scheme of the plan.
        limit : float
            The life below which a unit is defective, in the unit of the sample.

        Returns
        -------
        bool

        Examples
        --------
        >>> import lifetime as lt
        >>> plan = lt.design.SamplingPlan("weibull", [5, 0, 0, 3], 2.5)
        >>> sample = lt.Sample([410, 780, 820, 1130], removals=plan.scheme)
        >>> plan.accept(sample, 300), plan.accept(sample, 800)
        (True, False)
        """
        sample, logged = as_sample(sample), self.family._positive_times
        bound = (
            math.log(_checks.positive(limit, "limit")) if logged else _checks.real(limit, "limit")
        )
        if sample.scheme != self.scheme:
            raise ValueError(
                f"sample ({sample._describe()}) was not run under the plan's {self.scheme}, so "
                "the plan's risks do not hold for it"
            )
        mu, sigma = self.family._mu_sigma(tuple(fit(sample, self.family).params.values()))
        return bool(mu - self.constant * sigma > bound)

    def oc(
        self,
        p: ArrayLike,
        *,
        method: str = "monte_carlo",
        n_simulations: int = 100_000,
        rng: _parallel.Seed = None,
        workers: _parallel.Workers = 1,
        progress: bool = False,
    ) -> Any:
        """Return the operating characteristic: the chance of accepting a lot.

        Parameters
        ----------
        p : float or array_like
            The fraction of the lot that is defective, from 0 to 1.
        method : {"monte_carlo", "asymptotic"}
            Simulation is exact but for its own error, of at most 0.5/sqrt(n_simulations). The
            normal approximation can be several points off in a small plan.
        n_simulations : int
            The simulated tests, which all values of `p` share.
        rng : int or numpy.random.Generator, optional
            As `numpy.random.default_rng` takes it.
        workers : int or concurrent.futures.Executor
            Threads, -1 for all cores, or an executor. It does not change the result.
        progress : bool
            Whether a simulation shows a bar on standard error. It needs tqdm.

        Returns
        -------
        float or ndarray
            Shaped like `p`.

        Examples
        --------
        >>> import lifetime as lt
        >>> plan = lt.design.SamplingPlan("weibull", [5] + [0] * 11 + [3], 5.656)
        >>> plan.oc([0.00041, 0.0184], rng=1).round(2)
        array([0.96, 0.13])
        """
        law = standard_law(self.family)
        z = np.asarray(law.ppf(p))
        _checks.option(method, "method", METHODS)
        count = _checks.integer(n_simulations, "n_simulations", 1)
        _parallel.check_simulation(rng, workers, progress)
        with np.errstate(over="ignore"):
            if method == "asymptotic":
                sd = asymptotic_sd(law, self.scheme, self.constant)
                chance = special.ndtr(-(z + self.constant) / sd)
            else:
                check_work(count, self.scheme.m, MAX_SIMULATED_FAILURES)
                plan = _parallel.Simulation(count, rng, workers, progress)
                with closing(replicates.estimates(law, self.scheme, plan)) as blocks:
                    margins = (self._margins(*block) for block in blocks)
                    chance = sum(len(x) - np.searchsorted(x, z, "right") for x in margins) / count
        return chance if z.ndim else float(chance)

    def _margins(self, mu: Floats, sigma: Floats) -> Floats:
        return np.sort(np.clip(mu - self.constant * sigma, -1e300, 1e300))

    def _key(self) -> tuple[str, Scheme, float]:
        return self.family.name, self.scheme, self.constant

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, SamplingPlan) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return f"SamplingPlan({self.family.name!r}, {self.scheme}, {self.constant:.6g})"
