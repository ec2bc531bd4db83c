"""scikit-learn's splitters, as the folds that the library takes."""
from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray


def fold_labels(splits: Iterable[tuple[Any, Any]], subjects: int) -> NDArray[np.int32]:
    """Repeats x subjects: the fold, from 0, that holds each subject out."""
    everyone = np.arange(subjects)
    repeats: list[NDArray[np.int32]] = []
    for training, held_out in splits:
        if not repeats or repeats[-1].min() >= 0:
            repeats.append(np.full(subjects, -1, dtype=np.int32))
        labels = repeats[-1]
        both = np.sort(np.concatenate([everyone[training], everyone[held_out]]))
        if (labels[held_out] >= 0).any() or not np.array_equal(both, everyone):
            raise _refusal()
        labels[held_out] = labels.max() + 1
    if not repeats or repeats[-1].min() < 0 or len({labels.max() for labels in repeats}) > 1:
        raise _refusal()
    return np.array(repeats)


def _refusal() -> ValueError:
    return ValueError(
        "cv must hold out each subject once a repeat and train on all the others, as KFold, GroupKFold, LeaveOneGroupOut and "
        "RepeatedKFold do. For other splits, fix the penalty and the shrinkage and use GridSearchCV."
    )
