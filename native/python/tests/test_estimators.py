import pickle
import unittest

import numpy as np
from samples import HALF, RANDOM, TRUTH, X, Y
from sklearn.model_selection import GridSearchCV, cross_val_score

from symtensorfast import SymTensorClassifier, SymTensorRegressor


class EstimatorTests(unittest.TestCase):
    def test_cross_val_score_explains_the_signal(self):
        self.assertGreater(cross_val_score(SymTensorRegressor(), X, Y, cv=3).min(), 0.95)
        self.assertGreater(cross_val_score(SymTensorClassifier(), X, Y > 0, cv=3, scoring="roc_auc").min(), 0.95)

    def test_grid_search_finds_the_rank_in_other_processes(self):
        search = GridSearchCV(SymTensorRegressor(shrinkage=0), {"rank": [1, 2], "penalty": [0.05, 100]}, cv=3, n_jobs=2).fit(X, Y)
        self.assertEqual(search.best_params_, {"rank": 2, "penalty": 0.05})
        np.testing.assert_allclose(search.best_estimator_.coef_, TRUTH, atol=0.1)

    def test_full_rank_without_a_penalty_is_least_squares(self):
        z = RANDOM.normal(size=(300, 2))
        rows = np.column_stack([X[:, :3, :3].reshape(300, -1), z])
        model = SymTensorRegressor(penalty=0, shrinkage=1e-9, n_covariates=2, tol=1e-4).fit(rows, Y + z[:, 0])
        design = np.column_stack([np.ones(300), rows])
        np.testing.assert_allclose(model.predict(rows), design @ np.linalg.lstsq(design, Y + z[:, 0], rcond=None)[0], atol=1e-3)

    def test_named_classes_and_several_responses(self):
        labels = np.array(["low", "middle", "high"])[np.digitize(Y, [-3, 3])]
        classifier = SymTensorClassifier(rank=2).fit(X, labels, groups=np.arange(300) // 3)
        self.assertGreater(classifier.score(X, labels), 0.85)
        np.testing.assert_allclose(classifier.predict_proba(X).sum(axis=1), 1)
        np.testing.assert_allclose(SymTensorRegressor().fit(X, np.column_stack([Y, -Y])).coef_, [TRUTH, -TRUTH], atol=0.1)

    def test_a_pickled_model_fills_a_missing_entry_with_the_training_mean(self):
        model = pickle.loads(pickle.dumps(SymTensorRegressor(family="poisson").fit(X, np.exp(Y / 20))))
        np.testing.assert_allclose(model.predict(np.full((1, 8, 8), np.nan)), model.predict(X.mean(0, keepdims=True)))
        np.testing.assert_allclose(model.coef_, (model.factors_.T * model.weights_) @ model.factors_, atol=1e-12)

    def test_bad_input_is_a_value_error_with_the_cause(self):
        for x, y, cause in [(HALF, Y, "not symmetric"), (X, Y[1:], "299"), (X[:, 1:], Y, "shape"), (X, 0 * Y, "nothing to predict")]:
            with self.assertRaisesRegex(ValueError, cause):
                SymTensorRegressor().fit(x, y)
