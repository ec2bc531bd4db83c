import ctypes as c
import unittest
from concurrent.futures import ThreadPoolExecutor

import numpy as np
from test_estimators import X, Y

from symtensorfast._native import Options, call, library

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

    def test_each_thread_has_its_own_error(self):
        self.assertEqual(library().stf_options_init(None, SIZE(0)), 1)
        with ThreadPoolExecutor(1) as other:
            self.assertEqual(other.submit(library().stf_last_error).result(), b"")
        self.assertIn(b"options", library().stf_last_error())
