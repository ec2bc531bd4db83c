import ctypes as c
import subprocess
import unittest
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from samples import X, Y

from symtensorfast import _native
from symtensorfast._native import Options, Subjects, Summary, call, library

NONE, SIZE = np.empty(0), c.c_size_t


class CApiTests(unittest.TestCase):
    def create(self, family=0, response=Y):
        data, model, options = c.c_void_p(), c.c_void_p(), Options()
        call("stf_options_init", c.byref(options), SIZE(c.sizeof(options)))
        options.family = family
        call("stf_data_create", SIZE(300), SIZE(8), X, response, NONE, NONE, 0, c.byref(data))
        call("stf_fit", data, c.byref(options), c.c_double(0.02), c.c_double(0), c.byref(model))
        return data, model

    def test_predictions_are_the_softmax_of_the_coefficients(self):
        _, model = self.create(family=4, response=np.digitize(Y, [-3, 3]).astype(float))
        coefficients, effects, predicted = np.empty((3, 8, 8)), np.empty(3), np.empty((300, 3))
        call("stf_coefficients", model, coefficients, effects)
        call("stf_predict", model, SIZE(300), X, NONE, predicted)
        odds = np.exp(np.einsum("ijk,cjk->ic", X, coefficients) + effects)
        np.testing.assert_allclose(predicted, odds / odds.sum(axis=1, keepdims=True), atol=1e-12)

    def test_null_missized_and_stale_arguments_get_an_error(self):
        data, model = self.create()
        out = c.c_void_p(7)
        call("stf_data_free", data)
        for cause, name, *arguments in [
            ("null", "stf_options_init", None, SIZE(c.sizeof(Options))),
            ("null", "stf_data_create", SIZE(300), SIZE(8), None, SIZE(X.size), Y, NONE, NONE, 0, c.byref(out)),
            ("Give 19200", "stf_data_create", SIZE(300), SIZE(8), X[1:], Y, NONE, NONE, 0, c.byref(out)),
            ("subjects is 0", "stf_data_create", SIZE(0), SIZE(8), X, Y, NONE, NONE, 0, c.byref(out)),
            ("Give 300", "stf_predict", model, SIZE(300), X, NONE, np.empty(299)),
            ("Give 64", "stf_coefficients", model, np.empty(63), np.empty(1)),
            ("null", "stf_cross_validate", data, None, None),
            ("freed", "stf_cross_validate", data, None, c.byref(out)),
            ("freed", "stf_data_free", data),
            ("that kind", "stf_data_free", model),
            ("stf_options_init", "stf_fit", data, c.byref(Options()), c.c_double(1), c.c_double(0), c.byref(out)),
        ]:
            with self.subTest(name=name, cause=cause), self.assertRaisesRegex(ValueError, cause):
                call(name, *arguments)
        self.assertIsNone(out.value)

    def test_a_set_flag_cancels(self):
        data, _ = self.create()
        options, model = Options(), c.c_void_p()
        call("stf_options_init", c.byref(options), SIZE(c.sizeof(options)))
        options.fill(cancel=np.ones(1, np.int32))
        self.assertEqual(library().stf_cross_validate(data, c.byref(options), c.byref(model)), 5)

    def test_the_header_agrees_with_what_these_tests_use(self):
        claims = [f"STF_{name.upper().replace('-', '_')} == {names.index(name)}"
                  for names in (_native.FAMILIES, _native.LAYOUTS, _native.PENALTY_SHAPES) for name in names]
        claims += [f"STF_{name.upper()} == {_native.TRANSFORMS.index(name)}" for name in ("root", "log", "log1p")]
        claims += [f"STF_{name} == {value}" for name, value in vars(_native).items() if type(value) is int]
        for structure in (Options, Subjects, Summary):
            name = f"stf_{structure.__name__.lower()}"
            claims.append(f"sizeof({name}) == {c.sizeof(structure)}")
            claims += [f"offsetof({name}, {field}) == {getattr(structure, field).offset}" for field, _ in structure._fields_]
        source = "".join(f'_Static_assert({claim}, "{claim}");\n' for claim in claims)
        header = Path(__file__).parents[2] / "CApi" / "symtensor.h"
        subprocess.run(["cc", "-fsyntax-only", "-include", header, "-x", "c", "-"], input=source, text=True, check=True)

    def test_each_thread_has_its_own_error(self):
        self.assertEqual(library().stf_options_init(None, SIZE(0)), 1)
        with ThreadPoolExecutor(1) as other:
            self.assertEqual(other.submit(library().stf_last_error).result(), b"")
        self.assertIn(b"options", library().stf_last_error())
