"""Systems of like components: their signatures, their lifetimes, and fits of the component."""

from ._fit import fit
from ._law import distribution
from ._result import SystemFit
from ._signature import k_out_of_n, signature
from ._study import ContaminationStudy, contamination_study

__all__ = [
    "ContaminationStudy",
    "SystemFit",
    "contamination_study",
    "distribution",
    "fit",
    "k_out_of_n",
    "signature",
]
