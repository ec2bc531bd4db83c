"""The peers that run in Python. Each prints its median seconds, then any errors: on new subjects, and in the coefficients."""
import sys
import time
from pathlib import Path

import numpy as np

SUBJECTS = 1100


def timed(work, rounds=3):
    runs = []
    for _ in range(rounds):
        start = time.perf_counter()
        result = work()
        runs.append(time.perf_counter() - start)
    return float(np.median(runs)), result


def load(folder):
    return (np.load(Path(folder) / f"{name}.npy") for name in ("x", "y", "z", "truth"))


def best_tensorly(folder, make):
    """It has no intercept, so the data is centred. Its ridge penalty is the best on the very subjects that score it."""
    x, y, _, truth = load(folder)
    x, y = x - x[:SUBJECTS].mean(0), y - y[:SUBJECTS].mean()

    def fit(ridge):
        model = make(reg_W=ridge, tol=1e-4, random_state=1, verbose=0)
        model.fit(x[:SUBJECTS], y[:SUBJECTS])
        return np.mean((model.predict(x[SUBJECTS:]) - y[SUBJECTS:]) ** 2), np.mean((model.weight_tensor_ - truth) ** 2)

    best = min((0.3, 1, 3, 10, 20, 40), key=fit)
    seconds, errors = timed(lambda: fit(best))
    return seconds, *errors


def cp(folder):
    from tensorly.regression import CPRegressor

    return best_tensorly(folder, lambda **settings: CPRegressor(weight_rank=3, **settings))


def tucker(folder):
    from tensorly.regression import TuckerRegressor

    return best_tensorly(folder, lambda **settings: TuckerRegressor(weight_ranks=[3, 3], **settings))


def reference(folder, module_folder):
    if not (Path(module_folder) / "reference.py").is_file():
        sys.exit("give --reference FOLDER")
    sys.path.insert(0, module_folder)
    from reference import cross_validate

    x, y, z, truth = load(folder)
    seconds, (problem, fit, *_) = timed(lambda: cross_validate(x[:SUBJECTS], y[:SUBJECTS], z[:SUBJECTS], "gaussian", 3, (0.0,)), 1)
    error = np.mean((problem.predict(fit, x[SUBJECTS:], z[SUBJECTS:]) - y[SUBJECTS:]) ** 2)
    return seconds, error, np.mean((fit.coefficients - truth) ** 2)


def read(folder):
    np.seterr(all="ignore")
    return timed(lambda: [np.corrcoef(np.loadtxt(path), rowvar=False) for path in sorted(Path(folder).iterdir())])[:1]


print(*{peer.__name__: peer for peer in (cp, tucker, reference, read)}[sys.argv[1]](*sys.argv[2:]))
