from collections.abc import Callable

def solve(
    function: Callable[[float], float],
    x: float,
    reach: float,
    least: float = ...,
    most: float = ...,
) -> float: ...
