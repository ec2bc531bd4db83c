"""Sparse symmetric tensor regression on connectivity matrices, as scikit-learn estimators."""
from ._estimators import SymTensorClassifier, SymTensorRegressor

__all__ = ["SymTensorClassifier", "SymTensorRegressor"]
