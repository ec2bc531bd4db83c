"""model.json, to and from the command that SYMTENSOR_COMMAND names."""
import os
import pickle
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.testing import assert_allclose, assert_array_equal
from samples import AGE, CORRELATIONS, FIXED, X, Y, Z, with_columns

from symtensorfast import SymTensorClassifier, SymTensorRegressor, load_model

ROWS = with_columns(CORRELATIONS, Z)
DIAGNOSIS = np.where(AGE + Z > 0, "autism", "control")
STAGE = np.digitize(AGE + Z, [-1, 1])


class FileTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.path = self.folder / "model.json"


@unittest.skipUnless("SYMTENSOR_COMMAND" in os.environ, "SYMTENSOR_COMMAND does not name the command")
class CommandTests(FileTest):
    def run_command(self, arguments):
        np.save(self.folder / "x.npy", CORRELATIONS)
        columns = {"age": np.exp(AGE), "motion": Z, "diagnosis": DIAGNOSIS, "stage": STAGE, "event": 1 * (Y > -3)}
        pd.DataFrame(columns).to_csv(self.folder / "table.csv", index=False)
        command = [os.environ["SYMTENSOR_COMMAND"], *arguments.split(), "--matrices", "x.npy", "--table", "table.csv", "--quiet"]
        finished = subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)
        self.assertEqual(finished.returncode, 0, finished.stderr)
        return pd.read_csv(self.folder / "predictions.csv")["predicted"]

    def fit(self, arguments):
        predicted = self.run_command(f"fit {arguments} --rank 2 --penalty 0.002 --shrinkage 0.03 --out .")
        return load_model(self.path), predicted

    def test_the_command_applies_a_model_from_python(self):
        model = SymTensorRegressor(size=3, matrix_transform="root", n_confounds=1, **FIXED).fit(ROWS, AGE)
        model.save_model(self.path, region_names="ABCDEFGH", covariate_names=["motion"])
        assert_allclose(self.run_command("predict --model model.json --out predictions.csv"), model.predict(ROWS), atol=1e-9)
        self.assertEqual(load_model(self.path).region_names_, list("ABCDEFGH"))

    def test_python_applies_a_model_from_the_command(self):
        for arguments in ("--log-response --transform log --covariates motion", "--family cox --event event --confounds motion"):
            model, predicted = self.fit(f"--response age {arguments}")
            self.assertEqual(model.covariate_names_, ["motion"])
            assert_allclose(model.predict(ROWS), predicted, atol=1e-9)

    def test_classes_keep_their_meaning_when_the_command_ordered_them_otherwise(self):
        model, predicted = self.fit("--response diagnosis --positive autism --covariates motion")
        assert_array_equal(model.classes_, ["autism", "control"])
        assert_allclose(model.predict_proba(ROWS)[:, 0], predicted, atol=1e-9)
        assert_array_equal(model.decision_function(ROWS) > 0, predicted < 0.5)

    def test_a_model_with_an_offset_asks_for_one(self):
        model, predicted = self.fit("--response age --offset motion")
        assert_allclose(model.predict(CORRELATIONS, offset=Z), predicted, atol=1e-9)
        with self.assertRaisesRegex(ValueError, "offset motion"):
            model.predict(CORRELATIONS)


class ModelFileTests(FileTest):
    def test_classes_come_back_as_they_were(self):
        for ordinal, y in [(False, DIAGNOSIS), (False, AGE > 0), (False, 5 * STAGE), ([2, 0, 1], STAGE)]:
            model = SymTensorClassifier(ordinal=ordinal, **FIXED).fit(CORRELATIONS, y)
            model.save_model(self.path)
            loaded = load_model(self.path)
            assert_array_equal(loaded.predict_proba(CORRELATIONS), model.predict_proba(CORRELATIONS))
            assert_array_equal(loaded.predict(CORRELATIONS), model.predict(CORRELATIONS))

    def test_a_bad_file_is_named(self):
        self.assertRaises(FileNotFoundError, load_model, self.path)
        self.path.write_text('{"formatVersion": 99}')
        self.assertRaisesRegex(ValueError, "model.json.*version 99", load_model, self.path)

    def test_a_pickle_of_the_first_release_still_predicts(self):
        released = ("n_covariates", "family", "classes_", "coef_", "intercept_", "covariate_coef_", "weights_", "factors_",
                    "penalty_", "shrinkage_")
        rows = with_columns(X, Z)
        for kind, y in [(SymTensorRegressor, Y), (SymTensorClassifier, np.digitize(Y, [-3, 3]))]:
            model = kind(n_covariates=1, **FIXED).fit(rows, y)
            old = kind.__new__(kind)
            vars(old).update({name: value for name, value in vars(model).items() if name in released}, _training_mean=X.mean(0))
            assert_allclose(pickle.loads(pickle.dumps(old)).predict(rows), model.predict(rows))
