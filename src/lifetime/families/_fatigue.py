from ._base import Family


class FatigueFamily(Family): ...
