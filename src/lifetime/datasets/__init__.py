"""Real data from the literature of life testing. Each function returns a `Dataset`.

Examples
--------
>>> import lifetime as lt
>>> round(lt.fit(lt.datasets.generator_fans().sample, "weibull").params["shape"], 3)
1.058
"""

from ._catalogue import (
    air_conditioning,
    air_quality,
    aluminum_fatigue,
    ball_bearings,
    cloud_seeding,
    generator_fans,
    glass_capacitors,
    guinea_pigs,
    insulating_fluid,
    insulating_fluid_progressive,
    mccool_bearings,
    motorettes,
    relief_times,
    transistors,
    turbine_wheels,
)
from ._dataset import Dataset

__all__ = [
    "Dataset",
    "air_conditioning",
    "air_quality",
    "aluminum_fatigue",
    "ball_bearings",
    "cloud_seeding",
    "generator_fans",
    "glass_capacitors",
    "guinea_pigs",
    "insulating_fluid",
    "insulating_fluid_progressive",
    "mccool_bearings",
    "motorettes",
    "relief_times",
    "transistors",
    "turbine_wheels",
]
