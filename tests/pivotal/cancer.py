"""Lee's survival times of breast cancer patients, as Sert et al. (2024) censored them.

The paper lists 108 of its 111 failures. With one more each of 31, 40 and 51 its results follow.
"""

import lifetime as lt

TIMES = """
0.3 0.3 4 5 5.6 6.2 6.3 6.6 6.8 7.4 7.5 8.4 8.4 10.3 11 11.8 12.2 12.3 13.5 14.4 14.4 14.8 15.5
15.7 16.2 16.3 16.5 16.8 17.2 17.3 17.5 17.9 19.8 20.4 20.9 21 21 21.1 23 23.4 23.6 24 24 27.9
28.2 29.1 30 31 31 32 35 35 37 37 37 38 38 38 39 39 40 40 40 41 41 41 42 43 43 43 44 45 45 46 46
47 48 49 51 51 51 52 54 55 56 57 58 59 60 60 60 61 62 65 65 67 67 68 69 78 80 83 88 89 90 93 96
103 105 109 129
"""
CANCER = lt.Sample([float(x) for x in TIMES.split()], removals=[0] * 109 + [5, 5])
