"""Which family fits one sample best."""

import math
from collections.abc import Iterable

from .. import _checks
from .._data import Sample, SampleLike, as_sample
from .._errors import ConvergenceError, NoEstimateError
from .._results import Frozen, format_table
from ..families._base import Family, ThresholdFamily
from ..families._registry import NAMES, FamilyLike, as_family
from .one import fit
from .result import Fit


class Ranking(Frozen):
    """Families in order of AICc, as `rank_families` returns and describes them.

    Examples
    --------
    >>> import lifetime as lt
    >>> ranking = lt.rank_families([8, 9, 10, 11, 12], ["exponential", "normal"])
    >>> list(ranking.fits), ranking.excluded
    (['normal', 'exponential'], {})
    """

    _sample: Sample
    _ranked: tuple[tuple[float, Fit], ...]
    _excluded: tuple[tuple[str, str], ...]

    def __init__(
        self, sample: Sample, scored: list[tuple[float, Fit]], excluded: dict[str, str]
    ) -> None:
        ranked = tuple(sorted(scored, key=lambda entry: entry[0]))
        self.__dict__.update(_sample=sample, _ranked=ranked, _excluded=tuple(excluded.items()))

    @property
    def fits(self) -> dict[str, Fit]:
        """The fits by the name of their family, the best first."""
        return {found._model.family.name: found for _, found in self._ranked}

    @property
    def aicc(self) -> dict[str, float]:
        """The criterion, in the same order. Smaller is better."""
        return {found._model.family.name: score for score, found in self._ranked}

    @property
    def weights(self) -> dict[str, float]:
        """Akaike's weights, in the same order: exp(-AICc/2), scaled to add up to 1."""
        odds = {name: math.exp((self._ranked[0][0] - x) / 2) for name, x in self.aicc.items()}
        total = sum(odds.values())
        return {name: x / total for name, x in odds.items()}

    @property
    def excluded(self) -> dict[str, str]:
        """The families that could not be ranked, each with the reason."""
        return dict(self._excluded)

    @property
    def best(self) -> Fit:
        """The fit with the least AICc. It raises NoEstimateError if no family could be ranked."""
        if not self._ranked:
            raise NoEstimateError(f"no family could be ranked: {'; '.join(self._reasons())}")
        return self._ranked[0][1]

    def _reasons(self) -> list[str]:
        groups: dict[str, list[str]] = {}
        for name, reason in self._excluded:
            groups.setdefault(reason, []).append(name)
        return [f"{', '.join(names)}: {reason}" for reason, names in groups.items()]

    def __repr__(self) -> str:
        lines = ["Families by AICc", self._sample._describe()]
        rows = [("", "parameters", "log-likelihood", "AICc", "difference", "weight")]
        marked = False
        for (score, found), weight in zip(self._ranked, self.weights.values(), strict=True):
            family = found._model.family
            mark = "*" * isinstance(family, ThresholdFamily)
            marked |= bool(mark)
            figures = (f"{x:.2f}" for x in (found.loglik, score, score - self._ranked[0][0]))
            loglik, aicc, difference = figures
            k = str(len(family.parameters))
            rows.append((family.name + mark, k, loglik, aicc, difference, f"{weight:.3f}"))
        if self._ranked:
            lines.append(format_table(rows))
        if marked:
            lines.append("* AICc can flatter a family with a threshold")
        if self._excluded:
            lines += ["Not ranked:", *(f"  {reason}" for reason in self._reasons())]
        return "\n".join(lines)


def _check_families(families: object) -> list[Family]:
    if families is None:
        every = map(as_family, NAMES)
        return [x for x in every if x._any_unit and not isinstance(x, ThresholdFamily)]
    if isinstance(families, str) or not isinstance(families, Iterable):
        raise ValueError(
            f"families must be a list of families or of their names, got {_checks.show(families)}"
        )
    chosen: dict[str, Family] = {}
    for family in _checks.each(list(families), "families", as_family).values():
        if family.name in chosen:
            raise ValueError(f"families names {family.name} twice")
        chosen[family.name] = family
    if not chosen:
        raise ValueError("families is empty: name at least one, or use None")
    return list(chosen.values())


def rank_families(sample: SampleLike, families: Iterable[FamilyLike] | None = None) -> Ranking:
    """Fit several families to one sample, and rank them by the corrected Akaike criterion.

    Parameters
    ----------
    sample : Sample or array_like
        The data, under any censoring and truncation.
    families : list, optional
        Families or their names. By default, all but those with a threshold and those whose fit
        depends on the unit of time (``burr12``, ``lindley``).

    Returns
    -------
    Ranking
        It prints as a table, and has:

        - ``best``: the `Fit` with the least AICc. If no family could be ranked, asking for it
          raises `NoEstimateError`.
        - ``fits``, ``aicc``, ``weights``: dicts by the name of the family, the best first.
        - ``excluded``: a dict of the other families, each with the reason.

    Notes
    -----
    AICc = -2 loglik + 2k + 2k(k + 1)/(n - k - 1), for k parameters. Here n counts the failures,
    with those known only to an interval, and not the survivors: 3 failures among 10,000 units are
    a small sample. A family with n < k + 2 has no AICc, and is excluded.

    A threshold counts as one parameter. But the theory behind AICc assumes a fixed support, and
    a threshold tends to gain more from chance than that allows for. It also claims that no unit
    can fail early. So ``exponential2`` and ``weibull3`` are ranked only if they are named.

    A difference below about 2 is no reason to prefer a family, and the best may still fit badly.

    Examples
    --------
    >>> import lifetime as lt
    >>> hours = [152.7, 172.0, 172.5, 173.3, 193.0, 204.7, 216.5, 234.9, 262.6, 422.6]
    >>> ranking = lt.rank_families(hours, ["weibull", "lognormal", "exponential"])
    >>> ranking
    Families by AICc
    10 units, 10 failures, complete
                 parameters  log-likelihood    AICc  difference  weight
    lognormal             2          -54.93  115.58        0.00   0.914
    weibull               2          -57.30  120.32        4.73   0.086
    exponential           1          -63.96  130.42       14.83   0.001
    >>> ranking.best.distribution
    lognormal(mu=5.35194, sigma=0.278748)
    """
    sample = as_sample(sample)
    n = sample.m + sample._in_intervals
    scored, excluded = [], {}
    for family in _check_families(families):
        try:
            found = fit(sample, family)
        except (ValueError, ConvergenceError) as error:  # also data that only this family refuses
            excluded[family.name] = str(error).removeprefix(f"no {family.name} estimate exists: ")
            continue
        k = len(family.parameters)
        if n < k + 2:
            excluded[family.name] = f"AICc needs {k + 2} failures, and the sample has {n}"
        else:
            scored.append((2 * k * n / (n - k - 1) - 2 * found.loglik, found))
    return Ranking(sample, scored, excluded)
