"""The C API, through ctypes. No handle outlives a call to `fit`, so what it returns can be pickled."""
from __future__ import annotations

import ctypes as c
import os
import sys
from contextlib import ExitStack
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ABI_VERSION = 1
FAMILIES = ("gaussian", "binomial", "poisson", "gamma", "multinomial")
AUTO_RANK, ONE_STANDARD_ERROR, RELAX = 1, 2, 4
ALLOW_MISSING = 2


class Options(c.Structure):
    _fields_ = [
        ("size", c.c_size_t),
        *[(name, c.c_int32) for name in ("family", "rank", "threads", "max_iterations", "folds", "flags")],
        ("seed", c.c_int64),
        ("tolerance", c.c_double),
        *[field for name in ("penalties", "shrinkages", "groups") for field in ((name, c.c_void_p), (f"{name}_length", c.c_size_t))],
    ]


class Summary(c.Structure):
    _fields_ = [
        *[(name, c.c_int32) for name in ("regions", "covariates", "outputs", "rank", "components", "converged")],
        *[(name, c.c_double) for name in ("penalty", "shrinkage", "objective", "stationarity", "held_out_error")],
    ]


@dataclass(frozen=True)
class Fit:
    summary: Summary
    coefficients: Array
    effects: Array
    weights: Array
    factors: Array
    warnings: list[str]


@cache
def library() -> c.CDLL:
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    loaded = c.CDLL(os.environ.get("SYMTENSOR_LIBRARY") or str(Path(__file__).with_name("libsymtensor" + suffix)))
    loaded.stf_last_error.restype = c.c_char_p
    if loaded.stf_abi_version() < ABI_VERSION:
        raise ImportError("libsymtensor is older than this package. Build it again from the same checkout.")
    return loaded


def call(name: str, *arguments: Any) -> None:
    """An array stands for its address and its length."""
    flat: list[Any] = []
    for argument in arguments:
        is_array = isinstance(argument, np.ndarray)
        flat += [c.c_void_p(argument.ctypes.data), c.c_size_t(argument.size)] if is_array else [argument]
    if status := getattr(library(), name)(*flat):
        raise {1: ValueError, 2: ValueError, 3: MemoryError}.get(status, RuntimeError)(library().stf_last_error().decode())


def fit(
    matrices: Array, response: Array, covariates: Array, weights: Array, settings: dict[str, float], lists: dict[str, NDArray[Any]]
) -> Fit:
    """Cross-validates, unless the lists leave nothing to choose. Every array must be contiguous."""
    options, data, model, summary, warnings = Options(), c.c_void_p(), c.c_void_p(), Summary(), c.c_char_p()
    call("stf_options_init", c.byref(options), c.c_size_t(c.sizeof(options)))
    for name, value in settings.items():
        setattr(options, name, value)
    for name, values in lists.items():
        setattr(options, name, values.ctypes.data)
        setattr(options, f"{name}_length", values.size)

    with ExitStack() as handles:
        subjects, regions = map(c.c_size_t, matrices.shape[:2])
        call("stf_data_create", subjects, regions, matrices, response, covariates, weights, ALLOW_MISSING, c.byref(data))
        handles.callback(call, "stf_data_free", data)
        if lists["penalties"].size == lists["shrinkages"].size == 1 and not options.flags & AUTO_RANK:
            penalty, shrinkage = (c.c_double(lists[name].item()) for name in ("penalties", "shrinkages"))
            call("stf_fit", data, c.byref(options), penalty, shrinkage, c.byref(model))
        else:
            call("stf_cross_validate", data, c.byref(options), c.byref(model))
        handles.callback(call, "stf_model_free", model)

        call("stf_model_summary", model, c.byref(summary), c.c_size_t(c.sizeof(summary)))
        call("stf_model_warnings", model, c.byref(warnings))
        result = Fit(
            summary,
            coefficients=np.empty((summary.outputs, summary.regions, summary.regions)),
            effects=np.empty((summary.outputs, 1 + summary.covariates)),
            weights=np.empty((summary.outputs, summary.components)),
            factors=np.empty((summary.components, summary.regions)),
            warnings=(warnings.value or b"").decode().splitlines(),
        )
        call("stf_coefficients", model, result.coefficients, result.effects)
        call("stf_components", model, result.weights, result.factors)
    return result
