"""Print the polynomial behind ``normal_excess`` in ``_kernels/vector/laws.h``.

With h the standard normal hazard, (x + K)(h(x) - x) is smooth on x >= 0 and tends to 1. It is
interpolated at Chebyshev nodes in t = (x - K)/(x + K). Needs mpmath.
"""

import mpmath as mp

K = 5
TERMS = 30


def scaled_excess(t):
    """Return (x + K)(h(x) - x) at the x that belongs to t."""
    if t == 1:
        return mp.mpf(1)
    x = K * (1 + t) / (1 - t)
    return (x + K) * (mp.npdf(x) / mp.ncdf(-x) - x)


if __name__ == "__main__":
    mp.mp.dps = 60
    coefficients, error = mp.chebyfit(scaled_excess, [-1, 1], TERMS, error=True)
    print(f"/* highest power first; error {mp.nstr(error, 2)} */")
    for start in range(0, TERMS, 3):
        print("   ", *(f"{float(c)!r}," for c in coefficients[start : start + 3]))
