"""scikit-learn's conventions, and its own checks."""
import multiprocessing
import signal
import threading
import unittest
import warnings
from unittest import mock

import numpy as np
from joblib import cpu_count, parallel_backend
from samples import FIXED, X, Y
from sklearn import model_selection as selection
from sklearn.utils.estimator_checks import check_estimator

from symtensorfast import SymTensorClassifier, SymTensorRegressor, _base


class AnyColumns:
    """The checks make up any number of columns, which no matrix has. Here they are the diagonal of one."""

    def _split(self, values, beside):
        return super()._split(np.where(np.eye(values.shape[1]), values[:, :, None], 0), beside)

    def _training_layout(self, values, rows):
        return "whole", values.shape[1]

    def _options(self, family, regions):
        options = super()._options(family, regions)
        options.fill(ranks=np.array([regions], np.int32), rank=regions)
        return options


class Regressor(AnyColumns, SymTensorRegressor):
    pass


class Classifier(AnyColumns, SymTensorClassifier):
    pass


def predict_after_fitting():
    return SymTensorRegressor(rank=2, n_jobs=2).fit(X, Y).predict(X)


class ConventionTests(unittest.TestCase):
    def test_estimator_checks(self):
        for kind in (Regressor, Classifier):
            for estimator, check in check_estimator(kind(penalty=0.001, shrinkage=0.001), generate_only=True):
                with self.subTest(kind=kind.__name__, check=check.func.__name__), warnings.catch_warnings():
                    warnings.simplefilter("ignore")
                    check(estimator)

    def test_a_splitter_gives_the_folds(self):
        groups = np.arange(300) % 4
        settings = {"rank": 2, "tol": 1e-4}
        for splitter in (selection.LeaveOneGroupOut(), selection.RepeatedKFold(n_splits=3, n_repeats=2, random_state=0)):
            chosen = SymTensorRegressor(penalty=0.05, shrinkage=[0, 9], cv=splitter, **settings).fit(X, Y, groups=groups)
            fixed = SymTensorRegressor(penalty=0.05, shrinkage=0, **settings)
            errors = -selection.cross_val_score(fixed, X, Y, groups=groups, cv=splitter, scoring="neg_mean_squared_error")
            self.assertAlmostEqual(chosen.cv_error_, errors.mean(), delta=1e-3)

    def test_splits_that_are_not_folds_are_refused(self):
        for splitter in (selection.ShuffleSplit(random_state=0), selection.TimeSeriesSplit(), []):
            with self.assertRaisesRegex(ValueError, "once a repeat"):
                SymTensorRegressor(cv=splitter).fit(X, Y)

    def test_no_random_state_draws_from_numpy(self):
        def error(seed):
            np.random.seed(seed)
            return SymTensorRegressor(rank=2, shrinkage=0, random_state=None).fit(X, Y).cv_error_

        self.assertEqual(error(1), error(1))
        self.assertNotEqual(error(1), error(2))

    def test_n_jobs_means_what_it_does_in_joblib(self):
        def threads(n_jobs):
            with mock.patch.object(_base.Model, "fit", wraps=_base.Model.fit) as fit:
                SymTensorRegressor(n_jobs=n_jobs, **FIXED).fit(X, Y)
            return fit.call_args.args[3].threads

        self.assertEqual([threads(None), threads(3), threads(-1), threads(-2)], [1, 3, cpu_count(), max(1, cpu_count() - 1)])
        with parallel_backend("threading", n_jobs=5):
            self.assertEqual(threads(None), 5)

    def test_ctrl_c_stops_a_fit_that_would_take_hours(self):
        model = SymTensorRegressor(rank=8, penalty=np.geomspace(1, 1e-6, 3000), shrinkage=np.geomspace(1e-6, 1, 300), cv=100)
        interrupt = threading.Timer(0.5, signal.raise_signal, [signal.SIGINT])
        previous = signal.signal(signal.SIGINT, signal.default_int_handler)
        self.addCleanup(signal.signal, signal.SIGINT, previous)
        with self.assertRaises(KeyboardInterrupt):
            interrupt.start()
            model.fit(X, Y)
        self.assertFalse(hasattr(model, "coef_"))
        self.assertGreater(SymTensorRegressor(**FIXED).fit(X, Y).score(X, Y), 0.95)

    def test_a_forked_process_can_fit(self):
        expected = predict_after_fitting()
        with multiprocessing.get_context("fork").Pool(1) as pool:
            np.testing.assert_array_equal(pool.apply_async(predict_after_fitting).get(60), expected)
