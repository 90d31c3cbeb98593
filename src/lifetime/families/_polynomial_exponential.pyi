from numpy.typing import ArrayLike

from ._base import Family

def polynomial_exponential(coefficients: ArrayLike, *, binomial: bool = True) -> Family: ...
