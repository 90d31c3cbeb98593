import numpy as np
from numpy.typing import NDArray

from .law import Law

_Floats = NDArray[np.float64]
_Counts = NDArray[np.int64]
_Found = tuple[tuple[float, ...], tuple[float, ...], tuple[tuple[float, ...], ...], float, int]
# low, high, counts, removals, entry
_Columns = tuple[_Floats, _Floats | None, _Counts | None, _Counts | None, _Floats | None]

class SampleLikelihood:
    def __init__(
        self, law: Law, columns: _Columns, frame: tuple[float, float] | None = None
    ) -> None: ...
    @property
    def bad_row(self) -> int: ...
    @property
    def frame(self) -> tuple[float, float]: ...
    def terms(self) -> _Floats: ...
    def top(self, index: int, value: float) -> tuple[float, float, tuple[float, float, float]]: ...
    def parameters(self, b: float, v: float) -> tuple[float, ...]: ...
    def at(self, b: float, v: float) -> float: ...
    def limits(
        self, index: int, value: float, kind: int, at: _Floats, zetas: _Floats, out: _Floats
    ) -> None: ...

def fit_sample(law: Law, columns: _Columns, index: int, value: float) -> _Found | int: ...
def by_name(names: tuple[str, ...], values: tuple[float, ...]) -> dict[str, float]: ...
def fit_rows(
    law: Law,
    times: _Floats,
    removals: _Counts,
    ascending: bool,
    index: int,
    value: float,
    params: _Floats,
    se: _Floats,
    cov: _Floats,
    loglik: _Floats,
) -> int: ...
