"""Each option and family reaches the library, and does what an independent calculation says."""
import unittest

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from samples import AGE, CORRELATIONS, FIXED, SIGNAL, TRUTH, X, Y, Z, with_columns
from scipy.linalg import sqrtm
from scipy.optimize import minimize
from scipy.special import expit

from symtensorfast import SymTensorClassifier, SymTensorRegressor, SymTensorSurvival

# Two regions at full rank are a plain regression on three entries.
SMALL = X[:, :2, :2]
DESIGN = np.column_stack([SMALL[:, 0, 0], 2 * SMALL[:, 1, 0], SMALL[:, 1, 1]])
UNPENALISED = {"rank": 2, "penalty": 0, "shrinkage": 1e-9, "tol": 1e-4}
ETA = DESIGN @ [0.3, 0.2, -0.3]


def entries(model):
    return model.coef_[np.tril_indices(2)]


class OptionTests(unittest.TestCase):
    def test_a_size_limits_each_component(self):
        assert_array_equal(SymTensorRegressor(rank=2, size=2, shrinkage=0).fit(X, Y).sizes_, [2, 2])
        for size in ([2, 3], "auto"):
            assert_array_equal(SymTensorRegressor(rank=2, size=size).fit(X, Y).coef_ != 0, TRUTH != 0)

    def test_a_transform_is_applied_in_fitting_and_in_prediction(self):
        roots = np.array([sqrtm(matrix) for matrix in CORRELATIONS])
        inside = SymTensorRegressor(matrix_transform="root", **FIXED).fit(CORRELATIONS, AGE)
        assert_allclose(inside.predict(CORRELATIONS), SymTensorRegressor(**FIXED).fit(roots, AGE).predict(roots), atol=1e-4)

        counts = np.expm1(2 * np.abs(X))
        chosen = SymTensorRegressor(matrix_transform="auto", **FIXED).fit(counts, np.tensordot(np.abs(X), TRUTH))
        self.assertEqual(chosen.matrix_transform_, "log1p")

    def test_concave_penalties_shrink_less(self):
        def error(shape):
            model = SymTensorRegressor(rank=2, penalty=0.3, shrinkage=0, penalty_shape=shape).fit(X, SIGNAL)
            return np.abs(model.coef_ - TRUTH).max()

        self.assertLess(max(error("mcp"), error("scad")), error("lasso") / 2)

    def test_bic_needs_no_folds(self):
        self.assertEqual(SymTensorRegressor(rank=[1, 2], criterion="bic", shrinkage=0, cv=1000).fit(X, Y).rank_, 2)

    def test_confounds_are_regressed_out_of_the_edges(self):
        confounded = X + Z[:, None, None] * TRUTH
        design = np.column_stack([np.ones(300), Z])
        rows = confounded.reshape(300, -1)
        residuals = rows - design @ np.linalg.lstsq(design, rows, rcond=None)[0]
        inside = SymTensorRegressor(n_confounds=1, **FIXED).fit(with_columns(rows, Z), Y + 3 * Z)
        outside = SymTensorRegressor(**FIXED).fit(residuals, Y + 3 * Z)
        assert_allclose(inside.predict(with_columns(rows, Z)), outside.predict(residuals), atol=0.02)

    def test_scores_are_the_terms_of_the_prediction(self):
        model = SymTensorRegressor(**FIXED).fit(X, Y)
        expected = np.einsum("r,rj,ijk,rk->ir", model.weights_, model.factors_, X, model.factors_)
        assert_allclose(model.component_scores(X), expected, atol=1e-10)
        self.assertEqual(SymTensorRegressor(**FIXED).fit(X, np.column_stack([Y, -Y])).component_scores(X).shape, (300, 2, 2))

    def test_an_interval_covers_new_subjects(self):
        lower, upper = SymTensorRegressor(rank=2).fit(X[:150], Y[:150]).predict_interval(X[150:]).T
        self.assertAlmostEqual(np.mean((lower < Y[150:]) & (Y[150:] < upper)), 0.9, delta=0.07)
        with self.assertRaisesRegex(ValueError, "Cross-validate"):
            SymTensorRegressor(**FIXED).fit(X, Y).predict_interval(X)

    def test_an_offset_is_a_known_term(self):
        model = SymTensorRegressor(**FIXED).fit(X, Y + 9 * Z, offset=9 * Z)
        assert_allclose(model.predict(X, offset=Z), SymTensorRegressor(**FIXED).fit(X, Y).predict(X) + Z, atol=0.02)

    def test_a_bad_option_is_named(self):
        for name, value in [("size", 0), ("size", 2.5), ("rank", "all"), ("matrix_transform", "sqrt"), ("n_confounds", -1),
                            ("penalty_shape", "l1"), ("criterion", "aic"), ("layout", "rows"), ("max_iter", 2**40)]:
            with self.subTest(name), self.assertRaisesRegex(ValueError, name):
                SymTensorRegressor(**{name: value}).fit(X, Y)


class FamilyTests(unittest.TestCase):
    def test_cox_maximises_the_partial_likelihood(self):
        random = np.random.default_rng(2)
        times = random.exponential(np.exp(-ETA))
        events = random.random(300) < 0.7
        at_risk = times[events, None] <= times
        best = minimize(lambda b: np.mean(np.log(at_risk @ np.exp(DESIGN @ b)) - DESIGN[events] @ b), np.zeros(3)).x
        model = SymTensorSurvival(**UNPENALISED).fit(SMALL, np.column_stack([times, events]))
        assert_allclose(entries(model), best, atol=1e-3)

        risks = DESIGN @ entries(model)
        concordance = (risks[events, None] > risks)[times[events, None] < times].mean()
        self.assertAlmostEqual(model.score(SMALL, np.rec.fromarrays([events, times])), concordance)
        with self.assertRaisesRegex(ValueError, "1 for an event"):
            model.fit(SMALL, np.column_stack([events, times]))

    def test_stages_follow_proportional_odds_in_the_order_given(self):
        codes = np.digitize(ETA + np.random.default_rng(2).logistic(size=300), [-1, 1])
        stages = np.array(["mild", "grave", "late"])

        def probabilities(parameters):
            return np.diff(expit(parameters[3:] - (DESIGN @ parameters[:3])[:, None]), prepend=0, append=1)

        best = minimize(lambda b: -np.log(probabilities(b)[np.arange(300), codes]).mean(), [0, 0, 0, -1, 1]).x
        model = SymTensorClassifier(ordinal=stages.tolist(), **UNPENALISED).fit(SMALL, stages[codes])
        assert_array_equal(model.classes_, ["grave", "late", "mild"])
        assert_allclose(model.predict_proba(SMALL), probabilities(best)[:, [1, 2, 0]], atol=1e-3)
        assert_allclose(model.thresholds_ - model.intercept_, best[3:], atol=1e-3)
        assert_array_equal(model.classes_[model.decision_function(SMALL).argmax(axis=1)], model.predict(SMALL))
        with self.assertRaisesRegex(ValueError, "each class once"):
            SymTensorClassifier(ordinal=["mild", "late"]).fit(SMALL, stages[codes])

    def test_inverse_gaussian_minimises_its_deviance(self):
        y = np.random.default_rng(2).wald(np.exp(ETA / 2), 10)
        best = minimize(lambda b: np.mean((y * np.exp(-b[3] - DESIGN @ b[:3]) - 1) ** 2 / y), np.zeros(4)).x
        assert_allclose(entries(SymTensorRegressor(family="inverse-gaussian", **UNPENALISED).fit(SMALL, y)), best[:3], atol=1e-3)
