"""A fitted model inside the native library."""
from __future__ import annotations

import ctypes as c
import os
import weakref
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from . import _native
from ._native import Array, Options, Subjects, Summary, call


class Model:
    """It is pickled as the text of model.json."""

    def __init__(self, create: Callable[[Any], None]) -> None:
        self._handle = c.c_void_p()
        weakref.finalize(self, call, "stf_model_free", self._handle)
        create(c.byref(self._handle))
        self.summary = Summary()
        call("stf_model_summary", self._handle, c.byref(self.summary), c.c_size_t(c.sizeof(Summary)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Model.from_json, (self.to_json(),)

    @staticmethod
    def fit(subjects: Subjects, response: Array, weights: Array, options: Options, fixed: tuple[float, float] | None) -> Model:
        """Chooses the penalty and the shrinkage, unless they are fixed."""
        name = "stf_cross_validate" if fixed is None else "stf_fit"
        data = c.c_void_p()
        arguments = [data, c.byref(options), *map(c.c_double, fixed or ())]
        try:
            call("stf_data_from", c.byref(subjects), response, weights, c.byref(data))
            return Model(lambda handle: _native.call_until_interrupted(options, name, *arguments, handle))
        finally:
            call("stf_data_free", data)

    @staticmethod
    def from_json(text: str) -> Model:
        return Model(lambda handle: call("stf_model_from_json", text.encode(), handle))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Model:
        # The operating system's own error says best why a file is out of reach.
        os.stat(path)
        return Model(lambda handle: call("stf_model_load", os.fsencode(path), handle))

    def to_json(self) -> str:
        return self._text("stf_model_to_json")

    def save(self, path: str | os.PathLike[str]) -> None:
        call("stf_model_save", self._handle, os.fsencode(path))

    def warnings(self) -> list[str]:
        return self._text("stf_model_warnings").splitlines()

    def with_names(self, regions: Iterable[Any], covariates: Iterable[Any], classes: Iterable[Any]) -> Model:
        """An empty list leaves those names as they are."""
        arguments: list[Any] = []
        for names in (regions, covariates, classes):
            encoded = [str(name).encode() for name in names]
            arguments += [(c.c_char_p * len(encoded))(*encoded), c.c_size_t(len(encoded))]
        return Model(lambda handle: call("stf_model_with_names", self._handle, *arguments, handle))

    def coefficients(self) -> tuple[Array, Array]:
        """For each linear predictor: its matrix, and its intercept followed by the covariates' effects."""
        sizes = self.summary
        matrices = np.empty((sizes.predictors, sizes.regions, sizes.regions))
        effects = np.empty((sizes.predictors, 1 + sizes.covariates))
        call("stf_coefficients", self._handle, matrices, effects)
        return matrices, effects

    def components(self) -> tuple[Array, Array]:
        weights = np.empty((self.summary.predictors, self.summary.components))
        factors = np.empty((self.summary.components, self.summary.regions))
        call("stf_components", self._handle, weights, factors)
        return weights, factors

    def thresholds(self) -> Array:
        thresholds = np.empty(self.summary.outputs - self.summary.predictors)
        call("stf_thresholds", self._handle, thresholds)
        return thresholds

    def apply(self, subjects: Subjects, what: int) -> Array:
        sizes = self.summary
        shapes = {
            _native.MEANS: (sizes.outputs,),
            _native.LINEAR: (sizes.predictors,),
            _native.SCORES: (sizes.predictors, sizes.components),
            _native.INTERVALS: (sizes.outputs, 2),
        }
        results = np.empty((subjects.count, *shapes[what]))
        call("stf_apply", self._handle, c.byref(subjects), what, results)
        return results

    def _text(self, name: str) -> str:
        text = c.c_char_p()
        call(name, self._handle, c.byref(text))
        return (text.value or b"").decode()
