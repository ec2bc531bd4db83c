"""The forms that X may take."""
import tracemalloc
import unittest

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose
from samples import AGE, CORRELATIONS, FIXED, HALF, SERIES, X, Y, Z, with_columns

from symtensorfast import SymTensorRegressor


def nilearn_vectors(matrices, discard_diagonal=False):
    """What nilearn documents for ConnectivityMeasure(vectorize=True)."""
    rows, columns = np.tril_indices(matrices.shape[1], -1 if discard_diagonal else 0)
    return matrices[:, rows, columns] / np.where(rows == columns, np.sqrt(2), 1)


class InputTests(unittest.TestCase):
    def assert_read_as(self, rows, matrices, **settings):
        model = SymTensorRegressor(**FIXED, **settings).fit(rows, AGE)
        expected = SymTensorRegressor(**FIXED, **settings).fit(matrices, AGE).predict(matrices)
        assert_allclose(model.predict(rows), expected, atol=1e-4)
        assert_allclose(model.predict(matrices), expected, atol=1e-4)

    def test_nilearn_vectors_are_recognised(self):
        covariances = np.array([np.cov(series) for series in SERIES])
        for transform in (None, "root"):
            self.assert_read_as(nilearn_vectors(CORRELATIONS), CORRELATIONS, matrix_transform=transform)
            self.assert_read_as(nilearn_vectors(CORRELATIONS, discard_diagonal=True), CORRELATIONS, matrix_transform=transform)
            self.assert_read_as(nilearn_vectors(covariances), covariances, matrix_transform=transform)

    def test_vectors_that_do_not_show_their_layout_need_it_named(self):
        tangent = X / 50
        with self.assertRaisesRegex(ValueError, "8 regions with the diagonal, or 9 without"):
            SymTensorRegressor().fit(nilearn_vectors(tangent), AGE)
        self.assert_read_as(nilearn_vectors(X), X, layout="nilearn")
        rows, columns = np.triu_indices(8, 1)
        self.assert_read_as(CORRELATIONS[:, rows, columns], CORRELATIONS, layout="strict-upper")

    def test_floats_are_not_widened(self):
        floats = np.tile(X.astype(np.float32), (20, 1, 1))
        model = SymTensorRegressor(**FIXED).fit(X, Y)
        expected = model.predict(floats.astype(np.float64))
        tracemalloc.start()
        self.addCleanup(tracemalloc.stop)
        predicted = model.fit(floats, np.tile(Y, 20)).predict(floats)
        self.assertLess(tracemalloc.get_traced_memory()[1], floats.nbytes / 2)
        assert_allclose(predicted, expected, atol=0.02)

    def test_an_empty_triangle_is_mirrored_and_an_asymmetric_matrix_refused(self):
        model = SymTensorRegressor(**FIXED).fit(X, Y)
        for half in (np.triu(X), np.tril(X), np.where(np.tri(8), X, np.nan), np.triu(X).astype(np.float32)):
            assert_allclose(model.predict(half), np.tensordot(X, model.coef_) + model.intercept_, atol=1e-4)
        with self.assertRaisesRegex(ValueError, "Subject 0: .*not symmetric"):
            model.predict(HALF)

    def test_a_diagonal_that_never_varied_does_not_matter(self):
        model = SymTensorRegressor(**FIXED).fit(CORRELATIONS, AGE)
        assert_allclose(model.predict(np.triu(CORRELATIONS, 1)), model.predict(CORRELATIONS))

    def test_other_regions_or_columns_are_refused(self):
        frame = pd.DataFrame(with_columns(X, Z, Y)).rename(columns=str)
        model = SymTensorRegressor(n_covariates=2, **FIXED).fit(frame, Y + Z + X[:, 0, 0])
        self.assertEqual(model.n_features_in_, 66)
        with self.assertRaisesRegex(ValueError, "feature names"):
            model.predict(frame.iloc[:, [*range(64), 65, 64]])
        with self.assertRaisesRegex(ValueError, "8 regions"):
            model.predict(with_columns(X[:, 1:, 1:], Z, Y))
