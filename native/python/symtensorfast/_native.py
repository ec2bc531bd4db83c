"""symtensor.h, through ctypes."""
from __future__ import annotations

import ctypes as c
import os
import sys
from concurrent.futures import ThreadPoolExecutor, wait
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

ABI_VERSION = 2
FAMILIES = ("gaussian", "binomial", "poisson", "gamma", "multinomial", "cox", "ordinal", "inverse-gaussian")
TRANSFORMS = ("none", "root", "log", "log1p", "auto")
PENALTY_SHAPES = ("lasso", "mcp", "scad")
CRITERIA = ("cv", "bic")
LAYOUTS = ("whole", "lower", "strict-lower", "upper", "strict-upper")
AUTO_RANK, ONE_STANDARD_ERROR, RELAX, AUTO_SIZE = 1, 2, 4, 8
ALLOW_MISSING, FLOATS = 2, 4
MEANS, LINEAR, SCORES, INTERVALS = range(4)

_ERRORS = {1: ValueError, 2: ValueError, 3: MemoryError}


def _each(kind: Any, *names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names]


def _arrays(*names: str) -> list[tuple[str, Any]]:
    return [field for name in names for field in ((name, c.c_void_p), (f"{name}_length", c.c_size_t))]


class _Structure(c.Structure):
    def fill(self, **values: Any) -> None:
        """An array, which must be contiguous, sets an address and a length, and lives as long as this does."""
        for name, value in values.items():
            if isinstance(value, np.ndarray):
                setattr(self, f"_{name}_owner", value)
                setattr(self, name, value.ctypes.data)
                setattr(self, f"{name}_length", value.size)
                continue
            setattr(self, name, value)
            if isinstance(value, int) and getattr(self, name) != value:
                raise ValueError(f"The value {value} is too large for {name}. Give a smaller one.")


class Subjects(_Structure):
    _fields_ = [
        *_each(c.c_size_t, "size", "count", "regions"),
        *_each(c.c_int32, "layout", "flags"),
        *_arrays("matrices", "covariates", "offset"),
    ]


class Options(_Structure):
    _fields_ = [
        ("size", c.c_size_t),
        *_each(c.c_int32, "family", "rank", "threads", "max_iterations", "folds", "flags"),
        ("seed", c.c_int64),
        ("tolerance", c.c_double),
        *_arrays("penalties", "shrinkages", "groups"),
        ("cancel", c.c_void_p),
        *_each(c.c_int32, "transform", "penalty_shape", "criterion", "confounds"),
        *_arrays("sizes", "ranks", "fold_labels"),
    ]


class Summary(c.Structure):
    _fields_ = [
        *_each(c.c_int32, "regions", "covariates", "outputs", "rank", "components", "converged"),
        *_each(c.c_double, "penalty", "shrinkage", "objective", "stationarity", "held_out_error"),
        *_each(c.c_int32, "family", "transform", "predictors", "iterations"),
    ]


@cache
def _load() -> tuple[c.CDLL, int]:
    suffix = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
    loaded = c.CDLL(os.environ.get("SYMTENSOR_LIBRARY") or str(Path(__file__).with_name("libsymtensor" + suffix)))
    loaded.stf_last_error.restype = c.c_char_p
    if loaded.stf_abi_version() < ABI_VERSION:
        raise ImportError("libsymtensor is older than this package. Build it again from the same checkout.")
    return loaded, os.getpid()


def library() -> c.CDLL:
    return _load()[0]


def is_forked() -> bool:
    """Whether the library's threads were left behind in a parent process."""
    return _load()[1] != os.getpid()


def call(name: str, *arguments: Any) -> None:
    """An array stands for its address and its length."""
    flat: list[Any] = []
    for argument in arguments:
        is_array = isinstance(argument, np.ndarray)
        flat += [c.c_void_p(argument.ctypes.data), c.c_size_t(argument.size)] if is_array else [argument]
    if status := getattr(library(), name)(*flat):
        raise _ERRORS.get(status, RuntimeError)(library().stf_last_error().decode())


def call_until_interrupted(options: Options, name: str, *arguments: Any) -> None:
    """Python handles a signal only between its own instructions, so another thread makes the call."""
    cancel = np.zeros(1, np.int32)
    options.fill(cancel=cancel)
    with ThreadPoolExecutor(1) as other:
        try:
            work = other.submit(call, name, *arguments)
            while not work.done():
                # On Windows, a wait without a limit cannot be interrupted.
                wait([work], timeout=0.1)
        finally:
            cancel[0] = 1
    work.result()


def choice(value: Any, names: tuple[str, ...], what: str) -> int:
    if value not in names:
        raise ValueError(f"{what} is {value!r}. Give one of: {', '.join(names)}.")
    return names.index(value)
