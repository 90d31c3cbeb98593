"""Drawing progressively censored samples, and simulation studies of estimators and intervals."""

from ._sample import sample
from ._study import Study, study
from ._table import Table

__all__ = ["Study", "Table", "sample", "study"]
