"""Sparse symmetric tensor regression on connectivity matrices, as scikit-learn estimators."""
from ._estimators import SymTensorClassifier, SymTensorRegressor, SymTensorSurvival, load_model

__all__ = ["SymTensorClassifier", "SymTensorRegressor", "SymTensorSurvival", "load_model"]
