from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import expit, softmax
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted

from . import _native
from ._native import Array


def _doubles(values: ArrayLike | None) -> Array:
    return np.ascontiguousarray([] if values is None else values, dtype=np.float64)


@dataclass(kw_only=True, eq=False, repr=False)
class _Estimator(BaseEstimator):
    """X is subjects x regions x regions; or one row a subject, with the flattened matrix and then the covariates.

    NaN in a matrix takes the training mean. A list, or None for the penalty, is chosen among by cross-validation.
    """

    rank: int | Literal["auto"] = 3
    penalty: float | Sequence[float] | None = None
    shrinkage: float | Sequence[float] = (0.0, 0.03, 0.3)
    n_covariates: int = 0
    cv: int = 5
    one_se: bool = False
    relax: bool = False
    tol: float = 0.01
    max_iter: int = 10_000
    random_state: int = 1
    n_jobs: int | None = None

    def _split(self, X: ArrayLike) -> tuple[Array, Array]:
        values = _doubles(X)
        if values.ndim == 3 and values.shape[1] == values.shape[2] and self.n_covariates == 0:
            return values, np.empty((len(values), 0))
        entries = values.shape[1] - self.n_covariates if values.ndim == 2 else 0
        side = math.isqrt(max(entries, 0))
        if side == 0 or side * side != entries:
            raise ValueError(
                f"X has the shape {values.shape}. Give subjects x regions x regions, "
                f"or one row a subject with a whole matrix and then {self.n_covariates} covariates."
            )
        return _doubles(values[:, :entries]).reshape(-1, side, side), _doubles(values[:, entries:])

    def _fit(self, X: ArrayLike, y: Array, family: str, sample_weight: ArrayLike | None, groups: ArrayLike | None) -> None:
        matrices, covariates = self._split(X)
        if len(y) != len(matrices):
            raise ValueError(f"X has {len(matrices)} subjects and y has {len(y)}. Give one response a subject.")
        is_auto = self.rank == "auto"
        settings: dict[str, float] = {
            "family": _native.FAMILIES.index(family),
            "rank": min(3, matrices.shape[1]) if is_auto else int(self.rank),
            "threads": max(self.n_jobs or 0, 0),
            "max_iterations": self.max_iter,
            "folds": self.cv,
            "flags": is_auto * _native.AUTO_RANK | self.one_se * _native.ONE_STANDARD_ERROR | self.relax * _native.RELAX,
            "seed": self.random_state,
            "tolerance": self.tol,
        }
        labels = np.unique([] if groups is None else groups, return_inverse=True)[1].astype(np.int32)
        lists: dict[str, NDArray[Any]] = {"penalties": _doubles(self.penalty), "shrinkages": _doubles(self.shrinkage), "groups": labels}
        fit = _native.fit(matrices, y, covariates, _doubles(sample_weight), settings, lists)
        for message in fit.warnings:
            warnings.warn(message, stacklevel=3)

        outputs: Any = slice(None) if y.ndim > 1 or family == "multinomial" else 0
        self.coef_: Array = fit.coefficients[outputs]
        self.intercept_: Array = fit.effects[outputs, 0]
        self.covariate_coef_: Array = fit.effects[outputs, 1:]
        self.weights_: Array = fit.weights[outputs]
        self.factors_: Array = fit.factors
        self.rank_: int = fit.summary.rank
        self.penalty_: float = fit.summary.penalty
        self.shrinkage_: float = fit.summary.shrinkage
        self.converged_: bool = bool(fit.summary.converged)
        self.cv_error_: float = fit.summary.held_out_error

        shares = np.ones(len(y)) if sample_weight is None else _doubles(sample_weight)
        present = ~np.isnan(matrices)
        totals = np.einsum("i,ijk->jk", shares, matrices if present.all() else np.where(present, matrices, 0))
        self._training_mean: Array = totals / np.maximum(np.einsum("i,ijk->jk", shares, present), 1e-300)

    def _linear(self, X: ArrayLike) -> Array:
        check_is_fitted(self)
        matrices, covariates = self._split(X)
        if matrices.shape[1:] != self._training_mean.shape:
            raise ValueError(f"The model has {len(self._training_mean)} regions and X has {matrices.shape[1]}. Use the same atlas.")
        if np.isinf(matrices).any() or not np.isfinite(covariates).all():
            raise ValueError("X has an infinite value, or a missing covariate. Correct it, or leave the subject out.")
        filled = np.where(np.isnan(matrices), self._training_mean, matrices)
        terms: Array = np.tensordot(filled, self.coef_, ((1, 2), (-2, -1))) + covariates @ self.covariate_coef_.T
        return terms + self.intercept_


@dataclass(kw_only=True, eq=False, repr=False)
class SymTensorRegressor(RegressorMixin, _Estimator):
    """Finds the sub-networks that predict a number. Several Gaussian responses share theirs."""

    family: Literal["gaussian", "poisson", "gamma"] = "gaussian"

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None
    ) -> SymTensorRegressor:
        """Subjects of the same group stay in one fold."""
        if self.family not in ("gaussian", "poisson", "gamma"):
            raise ValueError(f"The family is {self.family!r}. Give gaussian, poisson or gamma, or use SymTensorClassifier.")
        self._fit(X, _doubles(y), self.family, sample_weight, groups)
        return self

    def predict(self, X: ArrayLike) -> Array:
        return self._linear(X) if self.family == "gaussian" else np.exp(self._linear(X))


class SymTensorClassifier(ClassifierMixin, _Estimator):
    """Finds the sub-networks that predict one of two or more classes."""

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None
    ) -> SymTensorClassifier:
        """Subjects of the same group stay in one fold."""
        check_classification_targets(y)
        self.classes_, codes = np.unique(np.ravel(y), return_inverse=True)
        self._fit(X, _doubles(codes), "multinomial" if len(self.classes_) > 2 else "binomial", sample_weight, groups)
        return self

    def decision_function(self, X: ArrayLike) -> Array:
        return self._linear(X)

    def predict_proba(self, X: ArrayLike) -> Array:
        linear = self._linear(X)
        return _doubles(softmax(linear, axis=1) if linear.ndim > 1 else expit(np.column_stack([-linear, linear])))

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        likeliest = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[likeliest])
