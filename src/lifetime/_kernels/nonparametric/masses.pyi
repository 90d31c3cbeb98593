from ..._results import Counts, Floats

TOLERANCE: float

def maximize(start: Counts, stop: Counts, weight: Floats, cells: int) -> tuple[Floats, int]: ...
