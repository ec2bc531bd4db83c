"""How a row of X holds a subject's matrix."""
from __future__ import annotations

import ctypes as c
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

Floats = NDArray[np.floating[Any]]

# nilearn's is the lower triangle, with its diagonal divided by the root of 2.
NAMES = (*_native.LAYOUTS, "nilearn")

_SAMPLE = 20


def entries_of(layout: str, regions: int) -> int:
    if layout == "whole":
        return regions * regions
    return regions * (regions - 1 if layout.startswith("strict") else regions + 1) // 2


def regions_of(layout: str, entries: int) -> int | None:
    side = math.isqrt(entries if layout == "whole" else 2 * entries)
    return next((regions for regions in (side, side + 1) if entries_of(layout, regions) == entries), None)


def recognise(rows: Floats) -> str | None:
    """None if the rows have a length that no layout has."""
    side = regions_of("whole", rows.shape[1])
    regions = regions_of("lower", rows.shape[1])
    if regions is None:
        return None if side is None else "whole"

    sample = np.nan_to_num(rows[:_SAMPLE].astype(np.float64))
    if side is not None:
        squares = sample.reshape(-1, side, side)
        if np.allclose(squares, squares.transpose(0, 2, 1), rtol=1e-2, atol=1e-4):
            return "whole"

    # A triangle with its diagonal is as long as one of the next size without, so the values must tell.
    diagonal = sample[:, _diagonal(regions)]
    for layout, unit in (("lower", 1), ("nilearn", math.sqrt(0.5))):
        if diagonal.any() and np.allclose(diagonal[diagonal != 0], unit):
            return layout
    if _are_covariances(_unpack(_with_true_diagonal(sample, regions), regions, strict=False)):
        return "nilearn"
    if not _are_centred(sample) and _are_covariances(_unpack(sample, regions + 1, strict=True)):
        return "strict-lower"
    raise ValueError(
        f"The {rows.shape[1]} values of a row may be {regions} regions with the diagonal, or {regions + 1} without. "
        "For nilearn's vectors give layout='nilearn', or layout='strict-lower' if they were made with discard_diagonal=True. "
        "For those of numpy.triu_indices give layout='upper' or 'strict-upper'."
    )


def describe(rows: Floats, layout: str, regions: int, covariates: Floats, offset: _native.Array) -> _native.Subjects:
    """Floats stay floats, and contiguous rows are not copied."""
    if layout == "nilearn":
        rows = _with_true_diagonal(rows, regions)
        layout = "lower"
    subjects = _native.Subjects()
    subjects.fill(
        size=c.sizeof(subjects),
        count=len(rows),
        regions=regions,
        layout=_native.LAYOUTS.index(layout),
        flags=_native.ALLOW_MISSING | (_native.FLOATS if rows.dtype == np.float32 else 0),
        matrices=np.ascontiguousarray(rows),
        covariates=np.ascontiguousarray(covariates, dtype=np.float64),
        offset=offset,
    )
    return subjects


def _diagonal(regions: int) -> NDArray[Any]:
    return np.flatnonzero(np.equal(*np.tril_indices(regions)))


def _with_true_diagonal(rows: Floats, regions: int) -> Floats:
    scaled = rows.copy()
    scaled[:, _diagonal(regions)] *= math.sqrt(2)
    return scaled


def _unpack(rows: Floats, regions: int, strict: bool) -> Floats:
    """Only the lower triangle is filled, which is all that eigvalsh reads."""
    matrices = np.tile(np.eye(regions), (len(rows), 1, 1))
    below, beside = np.tril_indices(regions, -1 if strict else 0)
    matrices[:, below, beside] = rows
    return matrices


def _are_covariances(matrices: Floats) -> bool:
    values = np.linalg.eigvalsh(matrices)
    return bool(np.all(values[:, 0] >= -1e-4 * values[:, -1]))


def _are_centred(rows: Floats) -> bool:
    """As tangent vectors are, which could otherwise pass for weak correlations."""
    return bool(np.mean(rows.mean(axis=0) ** 2) < 3 * np.mean(rows.var(axis=0)) / len(rows))
