"""Planning a life test: its precision, its best scheme, lot acceptance and demonstration.

`lifetime.order_statistics` gives its duration. In each function `distribution` comes from
`lifetime.distribution`, or is a location-scale family or its name, which stands for the member
with mu = 0 and sigma = 1.
"""

from ._criteria import evaluate
from ._demonstration import DemonstrationPlan, demonstration_plan
from ._information import Information, information
from ._optimal import OptimalScheme, optimal_scheme
from ._plan import SamplingPlan
from ._plan_search import sampling_plan

__all__ = [
    "DemonstrationPlan",
    "Information",
    "OptimalScheme",
    "SamplingPlan",
    "demonstration_plan",
    "evaluate",
    "information",
    "optimal_scheme",
    "sampling_plan",
]
