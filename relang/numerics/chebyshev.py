"""Clenshaw and Curtis's rule on -1 to 1. Its nodes include both ends."""

import numpy as np
from numpy.polynomial import chebyshev

DEGREE = 16
NODES = chebyshev.chebpts2(DEGREE + 1)

TO_SERIES = np.linalg.inv(chebyshev.chebvander(NODES, DEGREE)).T
"""Turns a row of values at the nodes into the coefficients of their Chebyshev series."""

WEIGHTS = TO_SERIES @ np.array([0.0 if k % 2 else 1 / (1 - k * k) for k in range(DEGREE + 1)])
"""They give the mean, and so add up to 1."""
