"""The worked examples of Ng (2002) and Sweeney (1999)."""

import lifetime as lt

REMOVALS = [0, 0, 3, 0, 3, 0, 0, 5]
# Ng's times are the exponentials of these rounded logs.
FLUID_LOG = lt.Sample(
    [-1.6608, -0.2485, -0.0409, 0.27, 1.0224, 1.5789, 1.8718, 1.9947], removals=REMOVALS
)
FLUID = lt.Sample(
    [0.18999, 0.77997, 0.95993, 1.30996, 2.77986, 4.84962, 6.49999, 7.35], removals=REMOVALS
)
WOOD = lt.Sample(
    [
        *[43.19, 49.44, 51.55, 56.63, 67.27, 78.47, 86.59, 90.63, 94.38, 98.21],
        *[98.39, 99.74, 100.22, 103.48, 105.54, 107.13, 108.14, 108.94, 110.81, 116.39],
    ],
    removals=[0, 2, 0, 0, 2, 0, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1, 1, 0, 2],
)
GYROSCOPES = lt.Sample([34, 113, 169, 237], removals=[3, 2, 2, 0])
THOMAS_WILSON_LOG = lt.Sample([0.35, 2.5, 3.81, 4.19, 4.86], removals=[0, 3, 0, 0, 2])
