"""Subjects whose truth is known."""
import numpy as np

RANDOM = np.random.default_rng(1)
HALF = RANDOM.normal(size=(300, 8, 8))
X = HALF + HALF.transpose(0, 2, 1)
FIRST, SECOND = np.repeat([1.0, 0], [3, 5]), np.repeat([0, 1.0], [5, 3])
TRUTH = np.outer(FIRST, FIRST) - np.outer(SECOND, SECOND)
SIGNAL = np.tensordot(X, TRUTH)
Y = SIGNAL + RANDOM.normal(size=300)
Z = RANDOM.normal(size=300)

SERIES = RANDOM.normal(size=(300, 8, 40)) + 0.7 * RANDOM.normal(size=(300, 1, 40))
CORRELATIONS = np.array([np.corrcoef(series) for series in SERIES])
AGE = np.tensordot(CORRELATIONS, TRUTH) + 0.1 * RANDOM.normal(size=300)

# Settings that leave nothing to choose.
FIXED = {"rank": 2, "penalty": 0.01, "shrinkage": 0.001}


def with_columns(matrices, *columns):
    return np.column_stack([matrices.reshape(len(matrices), -1), *columns])
