"""Censoring schemes whose removals are drawn at random."""

import math
from functools import partial

import numpy as np
from scipy import special

from .. import _checks, _parallel
from .._results import Counts, Floats, Frozen
from .scheme import SchemeLike, as_scheme, check_sizes


class _Stagewise:
    """Each number from none to all of the spare units is equally likely to leave."""

    def draw(self, spare: int, m: int, size: int, rng: "np.random.Generator") -> Counts:
        removals = np.zeros((size, m), np.int64)
        left = np.full(size, spare)
        # The spare units halve at each stage, so this ends after a few dozen whatever m is.
        for stage in range(m - 1):
            if not left.any():
                break
            removals[:, stage] = rng.integers(left + 1)
            left -= removals[:, stage]
        removals[:, -1] = left
        return removals

    def logpmf(self, removals: Counts, left: Counts) -> float:
        return -float(np.log1p(left[:-1]).sum())

    def shares(self, m: int) -> Floats:
        return _Binomial(0.5).shares(m)


class _EquallyLikely:
    """Every scheme has the same chance."""

    def draw(self, spare: int, m: int, size: int, rng: "np.random.Generator") -> Counts:
        return rng.multinomial(spare, rng.dirichlet(np.ones(m), size))

    def logpmf(self, removals: Counts, left: Counts) -> float:
        # One over C(n - 1, m - 1), which is the product of 1 + (n - m)/j for j < m.
        return -float(np.log1p(left[0] / np.arange(1, len(removals))).sum())

    def shares(self, m: int) -> Floats:
        return np.full(m, 1 / m)


class _Binomial:
    """Each spare unit leaves with chance p at each failure."""

    def __init__(self, p: float) -> None:
        self.p = p

    def draw(self, spare: int, m: int, size: int, rng: "np.random.Generator") -> Counts:
        shares = self.shares(m)
        return rng.multinomial(spare, shares / shares.sum(), size)

    def logpmf(self, removals: Counts, left: Counts) -> float:
        gone, stay = removals[:-1], left[1:]
        ways = -special.betaln(gone + 1.0, stay + 1.0) - np.log1p(left[:-1])
        ways[(gone == 0) | (stay == 0)] = 0
        return float(np.sum(ways + special.xlogy(gone, self.p) + special.xlog1py(stay, -self.p)))

    def shares(self, m: int) -> Floats:
        shares: Floats = np.exp(special.xlog1py(np.arange(m, dtype=np.float64), -self.p))
        shares[:-1] *= self.p
        return shares


_LAWS = {"stagewise": _Stagewise, "equally_likely": _EquallyLikely, "binomial": _Binomial}


class RandomScheme(Frozen):
    """A progressive scheme whose removals are random, independently of the lifetimes.

    Of the ``n - m`` spare units, some leave at each failure, and all that remain at the last.

    Parameters
    ----------
    n, m : int
        The units on test, and the failures observed: ``1 <= m <= n``.
    law : {"stagewise", "equally_likely", "binomial"}
        How many of the d spare units still on test leave at a failure. "stagewise": 0 to d with
        equal chances, which withdraws half of them at the first failure on average.
        "equally_likely": so that every scheme has the same chance. "binomial": each with
        chance `p`.
    p : float, optional
        From 0 to 1; for the binomial law, and for no other.

    Attributes
    ----------
    n, m, law, p
        As given.

    Examples
    --------
    >>> import lifetime as lt
    >>> lt.RandomScheme(12, 4, law="binomial", p=0.25)
    RandomScheme(12, 4, law='binomial', p=0.25)
    """

    n: int
    m: int
    law: str
    p: float | None
    _rule: _Stagewise | _EquallyLikely | _Binomial

    def __init__(self, n: int, m: int, *, law: str = "stagewise", p: float | None = None) -> None:
        n, m = check_sizes(n, m)
        _checks.option(law, "law", _LAWS)
        if (p is None) == (law == "binomial"):
            raise ValueError(
                f"p={_checks.show(p)} with law={law!r}: the binomial law needs p, and no other "
                "takes it"
            )
        if p is not None:
            p = _checks.real(p, "p")
            if not 0 <= p <= 1:
                raise ValueError(f"p must lie from 0 to 1, got {p}")
        rule = _LAWS[law]() if p is None else _Binomial(p)
        self.__dict__.update(n=n, m=m, law=law, p=p, _rule=rule)

    def rvs(
        self, size: int, *, rng: _parallel.Seed = None, workers: _parallel.Workers = 1
    ) -> Counts:
        """Draw schemes.

        Parameters
        ----------
        size : int
            How many.
        rng : int or numpy.random.Generator, optional
            As `numpy.random.default_rng` takes it.
        workers : int or concurrent.futures.Executor
            Threads, -1 for all cores, or an executor. It does not change the result.

        Returns
        -------
        ndarray of shape (size, m)
            The removals of one scheme in each row.

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.RandomScheme(12, 4).rvs(3, rng=1).sum(axis=1).tolist()
        [8, 8, 8]
        """
        size = _checks.integer(size, "size", 0)
        _checks.array_size(size, self.m, "size")
        draw = partial(self._rule.draw, self.n - self.m, self.m)
        blocks = _parallel.repeat(draw, self.m, _parallel.Simulation(size, rng, workers))
        return _parallel.stack(blocks, np.empty((size, self.m), np.int64))

    def logpmf(self, scheme: SchemeLike) -> float:
        """Return the log of the probability of a scheme.

        Parameters
        ----------
        scheme : Scheme or array_like
            One with another `n` or `m` has probability 0.

        Returns
        -------
        float

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.RandomScheme(500, 250, law="equally_likely").logpmf([1] * 250), 2)
        -342.55
        """
        scheme = as_scheme(scheme)
        if (scheme.n, scheme.m) != (self.n, self.m):
            return -math.inf
        return self._rule.logpmf(scheme.removals, scheme.at_risk - np.arange(self.m, 0, -1))

    def pmf(self, scheme: SchemeLike) -> float:
        """Return the probability of a scheme.

        Parameters
        ----------
        scheme : Scheme or array_like
            One with another `n` or `m` has probability 0.

        Returns
        -------
        float

        Examples
        --------
        >>> import lifetime as lt
        >>> round(lt.RandomScheme(6, 3).pmf([2, 0, 1]), 6)
        0.125
        """
        return math.exp(self.logpmf(scheme))

    def mean(self) -> Floats:
        """Return the expected removals at each failure.

        Returns
        -------
        ndarray of shape (m,)

        Examples
        --------
        >>> import lifetime as lt
        >>> lt.RandomScheme(12, 4).mean()
        array([4., 2., 1., 1.])
        """
        return (self.n - self.m) * self._rule.shares(self.m)

    def _key(self) -> tuple[int, int, str, float | None]:
        return self.n, self.m, self.law, self.p

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, RandomScheme) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        chance = "" if self.p is None else f", p={self.p}"
        return f"RandomScheme({self.n}, {self.m}, law={self.law!r}{chance})"
