"""A scipy.stats face for the laws that scipy lacks. Importing this loads scipy.stats."""

from typing import Any

from scipy import stats

from .._results import Floats
from ._distribution import Distribution


class _Wrapper(stats.rv_continuous):
    def __init__(self, law: Distribution, **options: Any) -> None:
        self.law = law
        super().__init__(**options)

    def _updated_ctor_param(self) -> dict[str, Any]:
        # Freezing builds a second instance from these.
        return {**super()._updated_ctor_param(), "law": self.law}  # type: ignore[misc]

    def _pdf(self, x: Floats) -> Any:  # type: ignore[override]
        return self.law.pdf(x)

    def _logpdf(self, x: Floats) -> Any:  # type: ignore[override]
        return self.law.logpdf(x)

    def _cdf(self, x: Floats) -> Any:  # type: ignore[override]
        return self.law.cdf(x)

    def _sf(self, x: Floats) -> Any:  # type: ignore[override]
        return self.law.sf(x)

    def _logsf(self, x: Floats) -> Any:  # type: ignore[override]
        return self.law.logsf(x)

    def _ppf(self, p: Floats) -> Any:  # type: ignore[override]
        return self.law.ppf(p)

    def _isf(self, p: Floats) -> Any:  # type: ignore[override]
        return self.law.isf(p)

    def _munp(self, order: float) -> float:  # type: ignore[override]
        return self.law.moment(order)


def wrap(law: Distribution) -> Any:
    """Return a frozen scipy law that calls `law`."""
    start, end = law._support()
    return _Wrapper(law, a=start, b=end, name=repr(law))()
