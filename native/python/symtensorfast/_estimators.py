"""One estimator for each kind of outcome."""
from __future__ import annotations

import inspect
import json
import os
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sklearn.base import ClassifierMixin, RegressorMixin
from sklearn.utils import check_array, column_or_1d
from sklearn.utils.multiclass import check_classification_targets

from . import _native
from ._base import Estimator, doubles
from ._model import Model
from ._native import Array

_NUMERIC_FAMILIES = ("gaussian", "poisson", "gamma", "inverse-gaussian")


def _required(y: ArrayLike | None) -> ArrayLike:
    if y is None:
        raise ValueError("This estimator requires y to be passed, but the target y is None.")
    return y


@dataclass(kw_only=True, eq=False, repr=False)
class SymTensorRegressor(RegressorMixin, Estimator):
    """Finds the sub-networks that predict a number. Several Gaussian responses share theirs."""

    family: Literal["gaussian", "poisson", "gamma", "inverse-gaussian"] = "gaussian"

    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        sample_weight: ArrayLike | None = None,
        groups: ArrayLike | None = None,
        offset: ArrayLike | None = None,
    ) -> SymTensorRegressor:
        """Subjects of the same group stay in one fold. An offset is a known term of the linear predictor."""
        if self.family not in _NUMERIC_FAMILIES:
            raise ValueError(f"The family is {self.family!r}. Give {', '.join(_NUMERIC_FAMILIES)}, or use SymTensorClassifier.")
        response = check_array(_required(y), dtype=np.float64, order="C", ensure_2d=False, input_name="y")
        self._fit(X, response, self.family, sample_weight, groups, offset)
        return self

    def predict(self, X: ArrayLike, offset: ArrayLike | None = None) -> Array:
        return self._apply(X, _native.MEANS, offset)[:, self._predictors]

    def predict_interval(self, X: ArrayLike, offset: ArrayLike | None = None) -> Array:
        """The lower and upper end, on the last axis, of where 90% of new subjects lie. It needs cross-validation."""
        return self._apply(X, _native.INTERVALS, offset)[:, self._predictors]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.target_tags.multi_output = self.family == "gaussian"
        tags.target_tags.positive_only = self.family != "gaussian"
        return tags

    def _more_tags(self) -> dict[str, Any]:
        return {"multioutput": self.family == "gaussian", "requires_positive_y": self.family != "gaussian"}


@dataclass(kw_only=True, eq=False, repr=False)
class SymTensorClassifier(ClassifierMixin, Estimator):
    """Finds the sub-networks that predict one of two or more classes.

    With `ordinal`, the classes are stages under proportional odds: in the order of that list, or if True as they sort.
    `classes_` is sorted, as scikit-learn expects. `levels_` is the order that the coefficients and thresholds refer to.
    """

    ordinal: bool | Sequence[Any] = False

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None
    ) -> SymTensorClassifier:
        """Subjects of the same group stay in one fold."""
        labels = column_or_1d(_required(y), warn=True)
        check_classification_targets(labels)
        classes = np.unique(labels)
        levels = classes if np.ndim(self.ordinal) == 0 else np.asarray(self.ordinal)
        counted = labels[doubles(sample_weight) != 0] if np.shape(doubles(sample_weight)) == labels.shape else labels
        if len(np.unique(counted)) == 1:
            raise ValueError(f"y has one class, {counted[0]}, so there is nothing to predict. Give subjects of another too.")
        if not np.array_equal(np.sort(levels), classes):
            raise ValueError(f"ordinal is {levels.tolist()}, and y has {classes.tolist()}. List each class once, lowest first.")

        family = "multinomial" if len(classes) > 2 else "binomial"
        if np.ndim(self.ordinal) > 0 or self.ordinal:
            family = "ordinal"
        codes = np.argsort(levels)[np.searchsorted(classes, labels)]
        self._fit(X, doubles(codes), family, sample_weight, groups, strata=codes)
        self._set_classes(levels)
        return self

    def decision_function(self, X: ArrayLike) -> Array:
        """The linear predictors; for stages, which have only one, the log probabilities."""
        linear = self._apply(X, _native.LINEAR)[:, self._predictors]
        if len(self.classes_) > 2:
            return linear[:, np.argsort(self.levels_)] if linear.ndim > 1 else np.log(self.predict_proba(X))
        log_odds: Array = linear - getattr(self, "thresholds_", 0)
        return log_odds if self.levels_[1] == self.classes_[1] else -log_odds

    def predict_proba(self, X: ArrayLike) -> Array:
        """A column for each of `classes_`."""
        means = self._apply(X, _native.MEANS)
        by_level = means if means.shape[1] > 1 else np.column_stack([1 - means, means])
        return by_level[:, np.argsort(self.levels_)]

    def predict(self, X: ArrayLike) -> NDArray[Any]:
        likeliest = self.predict_proba(X).argmax(axis=1)
        return np.asarray(self.classes_[likeliest])

    def _set_classes(self, levels: NDArray[Any]) -> None:
        self.levels_ = levels
        self.classes_ = np.sort(levels)
        self.__dict__.pop("thresholds_", None)
        if _native.FAMILIES[self._model.summary.family] == "ordinal":
            self.thresholds_ = self._model.thresholds()


class SymTensorSurvival(Estimator):
    """Finds the sub-networks that predict the time to an event, by Cox's proportional hazards.

    y has two columns, the time and whether the event happened; or is scikit-survival's array of (event, time) records.
    """

    def fit(
        self, X: ArrayLike, y: ArrayLike, sample_weight: ArrayLike | None = None, groups: ArrayLike | None = None
    ) -> SymTensorSurvival:
        """Subjects of the same group stay in one fold."""
        outcomes = _times_and_events(y)
        self._fit(X, outcomes, "cox", sample_weight, groups, strata=outcomes[:, 1])
        return self

    def predict(self, X: ArrayLike) -> Array:
        """The linear predictor, which is higher for more risk."""
        return self._apply(X, _native.MEANS)[:, 0]

    def score(self, X: ArrayLike, y: ArrayLike) -> float:
        """Harrell's concordance."""
        times, events = _times_and_events(y).T
        risks = self.predict(X)
        agreement = 0.0
        pairs = 0
        for subject in np.flatnonzero(events):
            outlived = (times > times[subject]) | ((times == times[subject]) & (events == 0))
            agreement += np.sign(risks[subject] - risks[outlived]).sum()
            pairs += outlived.sum()
        return float(0.5 + agreement / (2 * pairs)) if pairs else np.nan


for _kind in (SymTensorRegressor, SymTensorClassifier, SymTensorSurvival):
    _kind.__doc__ = "\n\n".join(inspect.cleandoc(owner.__doc__ or "") for owner in (_kind, Estimator))


def _times_and_events(y: ArrayLike) -> Array:
    values = np.asarray(_required(y))
    if values.dtype.names:
        fields = [values[name] for name in values.dtype.names]
        values = np.column_stack(fields[::-1] if fields[0].dtype == bool else fields)
    if values.ndim != 2 or values.shape[1] != 2:
        raise ValueError(f"y has the shape {values.shape}. Give two columns: the time, and 1 for an event or 0 for none.")
    return doubles(values)


def load_model(path: str | os.PathLike[str]) -> SymTensorRegressor | SymTensorClassifier | SymTensorSurvival:
    """A fitted estimator from model.json. It takes matrices in the order of `region_names_`, then `covariate_names_`."""
    model = Model.load(path)
    for message in model.warnings():
        warnings.warn(message, stacklevel=2)
    fields = json.loads(model.to_json())
    summary = model.summary
    family: Any = _native.FAMILIES[summary.family]
    levels = fields["coding"].get("response", {}).get("levels")

    estimator: SymTensorRegressor | SymTensorClassifier | SymTensorSurvival
    if family == "cox":
        estimator = SymTensorSurvival()
    elif family in _NUMERIC_FAMILIES:
        estimator = SymTensorRegressor(family=family)
    else:
        estimator = SymTensorClassifier(ordinal=family == "ordinal")
    estimator._adopt(model, has_output_axis=summary.predictors > 1)
    if isinstance(estimator, SymTensorClassifier):
        estimator._set_classes(_classes(levels) if levels else np.arange(max(2, summary.outputs)))

    estimator.set_params(n_covariates=summary.covariates, matrix_transform=estimator.matrix_transform_)
    estimator.__dict__.update(
        layout_="whole",
        n_features_in_=summary.regions**2 + summary.covariates if summary.covariates else summary.regions,
        region_names_=fields.get("regionNames"),
        covariate_names_=fields["covariateNames"],
    )
    return estimator


def _classes(levels: list[str]) -> NDArray[Any]:
    """The file holds text, which would never equal the numbers or truth values of y."""
    if set(levels) == {"False", "True"}:
        return np.array([level == "True" for level in levels])
    for kind in (int, float):
        try:
            return np.array([kind(level) for level in levels])
        except ValueError:
            continue
    return np.array(levels)
