"""What the estimators share: their parameters, reading X, and the fitted attributes."""
from __future__ import annotations

import ctypes as c
import inspect
import os
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Integral
from typing import Any, Literal

import numpy as np
from joblib import effective_n_jobs
from numpy.typing import ArrayLike, NDArray
from sklearn.base import BaseEstimator, is_classifier
from sklearn.model_selection import check_cv
from sklearn.utils import check_array, check_random_state
from sklearn.utils.validation import check_is_fitted

from . import _layouts, _native, _pickles
from ._folds import fold_labels
from ._layouts import Floats
from ._model import Model
from ._native import Array, Options, Subjects, choice

# scikit-learn 1.6 renamed this argument.
_FINITE = "ensure_all_finite" if "ensure_all_finite" in inspect.signature(check_array).parameters else "force_all_finite"


def doubles(values: ArrayLike | None) -> Array:
    return np.ascontiguousarray([] if values is None else values, dtype=np.float64)


def _integers(value: Any, name: str, least: int) -> NDArray[np.int32]:
    values: NDArray[Any] = np.atleast_1d(value)
    if values.dtype.kind not in "iu" or values.ndim > 1 or not np.all((least <= values) & (values < 2**31)):
        raise ValueError(f"{name} is {value!r}. Give a whole number of {least} or more.")
    return values.astype(np.int32)


def _is_auto(value: Any) -> bool:
    return isinstance(value, str) and value == "auto"


def _column_names(X: Any) -> NDArray[Any] | None:
    names = list(getattr(X, "columns", ()))
    return np.array(names, dtype=object) if names and all(isinstance(name, str) for name in names) else None


@dataclass(kw_only=True, eq=False, repr=False)
class Estimator(BaseEstimator):
    """X is subjects x regions x regions; or one row a subject, with the matrix, then the covariates, then the confounds.

    NaN in a matrix takes the training mean. A list, "auto", or None for the penalty, is chosen among by the criterion.

    rank: the most sub-networks.
    size: the most regions in each. With it, None for the penalty is 0.
    penalty, penalty_shape: the weight and shape of the penalty on the loadings.
    shrinkage: the ridge penalty on the coefficients, relative to the spread of the data.
    matrix_transform: what each matrix goes through, in fitting and in prediction.
    layout: how a row holds its matrix: "whole", "nilearn", or a triangle row by row: "lower", "upper", "strict-lower"
        (nilearn's discard_diagonal) or "strict-upper". "auto" recognises the first two, and strict-lower correlations.
    n_covariates, n_confounds: covariates predict without a penalty; confounds are removed from every edge.
    criterion, cv: choose by BIC, or by this many folds, or those of a splitter.
    one_se, relax: take the sparsest model within one standard error; refit its loadings without the penalty.
    tol, max_iter: the stationarity, as a share of the penalty, and the iterations at which the solver stops.
    random_state, n_jobs: as in scikit-learn. The number of threads never changes a result.
    """

    rank: int | Sequence[int] | Literal["auto"] = 3
    size: int | Sequence[int] | Literal["auto"] | None = None
    penalty: float | Sequence[float] | None = None
    penalty_shape: Literal["lasso", "mcp", "scad"] = "lasso"
    shrinkage: float | Sequence[float] = (0.0, 0.03, 0.3)
    # scikit-learn would take an estimator with an attribute named transform for a transformer.
    matrix_transform: Literal["none", "root", "log", "log1p", "auto"] | None = None
    layout: str = "auto"
    n_covariates: int = 0
    n_confounds: int = 0
    criterion: Literal["cv", "bic"] = "cv"
    cv: Any = 5
    one_se: bool = False
    relax: bool = False
    tol: float = 0.01
    max_iter: int = 10_000
    random_state: int | np.random.RandomState | None = 1
    n_jobs: int | None = None

    def component_scores(self, X: ArrayLike) -> Array:
        """Each sub-network's term of each subject's linear predictor: subjects x components, or x outputs x components."""
        return self._apply(X, _native.SCORES)[:, self._predictors]

    def save_model(
        self,
        path: str | os.PathLike[str],
        region_names: Iterable[str] | None = None,
        covariate_names: Iterable[str] | None = None,
    ) -> None:
        """Writes model.json. By the names, which include the confounds', the command matches files and columns to it."""
        check_is_fitted(self)
        if covariate_names is None and hasattr(self, "feature_names_in_"):
            covariate_names = self.feature_names_in_[self.n_features_in_ - self._model.summary.covariates:]
        named = self._model.with_names(
            () if region_names is None else region_names,
            () if covariate_names is None else covariate_names,
            getattr(self, "levels_", ()),
        )
        named.save(path)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_model")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        tags.input_tags.three_d_array = True
        tags.target_tags.required = True
        return tags

    def _more_tags(self) -> dict[str, Any]:
        """The same, before scikit-learn 1.6."""
        return {"allow_nan": True, "X_types": ["2darray", "3darray"], "requires_y": True}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(_pickles.upgrade(state))

    def _fit(
        self,
        X: ArrayLike,
        response: Array,
        family: str,
        sample_weight: ArrayLike | None,
        groups: ArrayLike | None,
        offset: ArrayLike | None = None,
        strata: NDArray[Any] | None = None,
    ) -> None:
        values = self._read(X)
        if len(response) != len(values):
            raise ValueError(f"X has {len(values)} subjects and y has {len(response)}. Give one response a subject.")
        if len(values) == 1:
            raise ValueError("X has 1 sample, which is too few to fit. Give more subjects.")
        weights = doubles(sample_weight)
        if sample_weight is not None and weights.shape != (len(values),):
            raise ValueError(f"sample_weight has the shape {weights.shape}. Give one weight for each of {len(values)} subjects.")

        beside = _integers(self.n_covariates, "n_covariates", 0).item() + _integers(self.n_confounds, "n_confounds", 0).item()
        rows, covariates = self._split(values, beside)
        layout, regions = self._training_layout(values, rows)
        subjects = _layouts.describe(rows, layout, regions, covariates, doubles(offset))
        options = self._options(family, regions)
        fixed = self._fixed_settings(options)
        if fixed is None:
            self._set_folds(options, values, response if strata is None else strata, groups)
        model = Model.fit(subjects, response, weights, options, fixed)
        for message in model.warnings():
            warnings.warn(message, stacklevel=3)

        self._adopt(model, has_output_axis=family == "multinomial" or (response.ndim > 1 and family != "cox"))
        self.layout_ = layout
        self.n_features_in_: int = values.shape[1]
        self.__dict__.pop("feature_names_in_", None)
        if (names := _column_names(X)) is not None:
            self.feature_names_in_ = names

    def _adopt(self, model: Model, has_output_axis: bool) -> None:
        summary = model.summary
        matrices, effects = model.coefficients()
        weights, factors = model.components()
        self._model = model
        self._predictors: Any = slice(None) if has_output_axis else 0
        self.coef_: Array = matrices[self._predictors]
        self.intercept_: Array = effects[self._predictors, 0]
        self.covariate_coef_: Array = effects[self._predictors, 1:]
        self.weights_: Array = weights[self._predictors]
        self.factors_: Array = factors
        self.sizes_: NDArray[Any] = np.count_nonzero(factors, axis=1)
        self.rank_: int = summary.rank
        self.penalty_: float = summary.penalty
        self.shrinkage_: float = summary.shrinkage
        self.matrix_transform_: str = _native.TRANSFORMS[summary.transform]
        self.converged_: bool | None = None if summary.converged < 0 else bool(summary.converged)
        self.n_iter_: int = summary.iterations
        self.cv_error_: float = summary.held_out_error

    def _apply(self, X: ArrayLike, what: int, offset: ArrayLike | None = None) -> Array:
        check_is_fitted(self)
        names = _column_names(X)
        if names is not None and not np.array_equal(names, getattr(self, "feature_names_in_", names)):
            raise ValueError("The feature names should match those that were passed during fit. Give them in the same order.")
        return self._model.apply(self._new_subjects(self._read(X), doubles(offset)), what)

    def _read(self, X: ArrayLike) -> Floats:
        values: Floats = check_array(X, dtype=[np.float64, np.float32], allow_nd=True, estimator=self, **{_FINITE: "allow-nan"})
        return values

    def _split(self, values: Floats, beside: int) -> tuple[Floats, Floats]:
        """The matrices as rows, and the columns beside them."""
        if values.ndim == 3 and values.shape[1] == values.shape[2] and beside == 0:
            return values.reshape(len(values), -1), np.empty((len(values), 0))
        entries = values.shape[1] - beside
        if values.ndim > 2 or entries < 1:
            raise self._wrong_shape(values, beside)
        return values[:, :entries], values[:, entries:]

    def _training_layout(self, values: Floats, rows: Floats) -> tuple[str, int]:
        choice(self.layout, ("auto", *_layouts.NAMES), "layout")
        if values.ndim == 3:
            return "whole", values.shape[1]
        layout = _layouts.recognise(rows) if self.layout == "auto" else self.layout
        regions = None if layout is None else _layouts.regions_of(layout, rows.shape[1])
        if layout is None or regions is None:
            raise self._wrong_shape(values, self.n_covariates + self.n_confounds)
        return layout, regions

    def _new_subjects(self, values: Floats, offset: Array) -> Subjects:
        """The model's regions tell the layouts apart."""
        regions = self._model.summary.regions
        rows, covariates = self._split(values, self._model.summary.covariates)
        layouts = ["whole"] if values.ndim == 3 else [self.layout_, self.layout, "whole", "nilearn", "strict-lower"]
        for layout in layouts:
            if layout != "auto" and _layouts.entries_of(layout, regions) == rows.shape[1]:
                return _layouts.describe(rows, layout, regions, covariates, offset)
        raise ValueError(
            f"X has {values.shape[1]} features, but {type(self).__name__} is expecting {self.n_features_in_} features as input: "
            f"the model has {regions} regions and {covariates.shape[1]} covariates. Use the same atlas."
        )

    @staticmethod
    def _wrong_shape(values: Floats, beside: int) -> ValueError:
        stack = "" if beside else "subjects x regions x regions, or "
        return ValueError(
            f"X has the shape {values.shape}. Give {stack}one row a subject with a whole matrix or its triangle, "
            f"and then {beside} covariates and confounds."
        )

    def _options(self, family: str, regions: int) -> Options:
        ranks = _integers(min(3, regions) if _is_auto(self.rank) else self.rank, "rank", 1)
        has_sizes = self.size is not None and not _is_auto(self.size)
        flags = {
            _native.AUTO_RANK: _is_auto(self.rank),
            _native.AUTO_SIZE: _is_auto(self.size),
            _native.ONE_STANDARD_ERROR: self.one_se,
            _native.RELAX: self.relax,
        }
        options = Options()
        _native.call("stf_options_init", c.byref(options), c.c_size_t(c.sizeof(options)))
        options.fill(
            family=_native.FAMILIES.index(family),
            rank=int(ranks.max()),
            ranks=ranks,
            sizes=_integers(self.size, "size", 1) if has_sizes else np.empty(0, np.int32),
            penalties=doubles(self.penalty),
            shrinkages=doubles(self.shrinkage),
            penalty_shape=choice(self.penalty_shape, _native.PENALTY_SHAPES, "penalty_shape"),
            transform=choice(self.matrix_transform or "none", _native.TRANSFORMS, "matrix_transform"),
            criterion=choice(self.criterion, _native.CRITERIA, "criterion"),
            confounds=self.n_confounds,
            flags=sum(flag for flag, is_set in flags.items() if is_set),
            threads=1 if _native.is_forked() else effective_n_jobs(self.n_jobs),
            max_iterations=self.max_iter,
            seed=self._seed(),
            tolerance=self.tol,
        )
        return options

    def _seed(self) -> int:
        """A number gives the folds of the command's --seed."""
        if isinstance(self.random_state, Integral):
            return int(self.random_state)
        return int(check_random_state(self.random_state).randint(2**31 - 1))

    def _fixed_settings(self, options: Options) -> tuple[float, float] | None:
        """The penalty and the shrinkage, if nothing is left to choose."""
        penalties = doubles(0 if self.penalty is None and self.size is not None else self.penalty)
        shrinkages = doubles(self.shrinkage)
        searches = any(map(_is_auto, (self.rank, self.size, self.matrix_transform)))
        if searches or options.ranks_length > 1 or options.sizes_length > 1 or not penalties.size == shrinkages.size == 1:
            return None
        return penalties.item(), shrinkages.item()

    def _set_folds(self, options: Options, X: Floats, y: NDArray[Any], groups: ArrayLike | None) -> None:
        if self.cv is None or isinstance(self.cv, Integral):
            labels = np.unique([] if groups is None else groups, return_inverse=True)[1]
            options.fill(folds=5 if self.cv is None else int(self.cv), groups=labels.astype(np.int32))
            return
        splitter = check_cv(self.cv, y, classifier=is_classifier(self))
        folds = fold_labels(splitter.split(X, y, groups), len(X))
        options.fill(folds=int(folds.max()) + 1, fold_labels=folds)
