"""Estimators that version 0.1.0 pickled, which held arrays and no native model."""
from __future__ import annotations

import json
from typing import Any

import numpy as np

from ._model import Model


def upgrade(state: dict[str, Any]) -> dict[str, Any]:
    if "_training_mean" not in state:
        return state
    state = dict(state)
    mean = state.pop("_training_mean")
    if "classes_" in state:
        state["levels_"] = state["classes_"]
    return state | {
        "_model": Model.from_json(json.dumps(_model_file(state, mean), default=np.ndarray.tolist)),
        "_predictors": slice(None) if state["coef_"].ndim == 3 else 0,
        "layout_": "whole",
        "n_features_in_": mean.size + state["n_covariates"] if state["n_covariates"] else len(mean),
    }


def _model_file(state: dict[str, Any], mean: Any) -> dict[str, Any]:
    outputs = np.size(state["intercept_"])
    each: Any = slice(None) if outputs > 1 else 0
    covariates = [{"column": f"z{number + 1}"} for number in range(state["n_covariates"])]
    return {
        "formatVersion": 1,
        "method": "symmetric",
        "family": state.get("family", "multinomial" if outputs > 1 else "binomial"),
        "dimensions": mean.shape,
        "symmetricInput": True,
        "outputs": outputs,
        "penalty": state["penalty_"],
        "shrinkage": state["shrinkage_"],
        "intercept": np.atleast_1d(state["intercept_"])[each],
        "covariateEffects": np.atleast_2d(state["covariate_coef_"])[each],
        "weights": np.atleast_2d(state["weights_"])[each].T,
        "factors": state["factors_"],
        "coding": {"covariates": covariates, "missing": []},
        "preprocessing": {"measure": "correlation"}
        | dict.fromkeys(("fromTimeSeries", "fisherZ", "symmetrize", "constantDiagonal"), False),
        "trainingMean": mean[np.tril_indices(len(mean))],
    }
