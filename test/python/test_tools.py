from concurrent.futures import ThreadPoolExecutor

import numpy as np

import helmwave
from support import Case, main

RANDOM = np.random.default_rng(1)
SECOND_DIFFERENCE = 2 * np.eye(30) - np.eye(30, k=1) - np.eye(30, k=-1)


class Matrices(Case):
    def test_real_complex_and_tall_systems_have_numpys_solutions(self):
        complex_matrix = np.asfortranarray(SECOND_DIFFERENCE + 1j * np.eye(30, k=2))
        for matrix, rhs in [
            (SECOND_DIFFERENCE.astype(int), RANDOM.normal(size=30) * (1 + 2j)),
            (complex_matrix, RANDOM.normal(size=(2, 30)).T),
            (RANDOM.normal(size=(30, 7)), RANDOM.normal(size=30)),
        ]:
            exact = np.linalg.lstsq(matrix, rhs, rcond=None)[0]
            np.testing.assert_allclose(helmwave.linsolve(matrix, rhs, tolerance=1e-11), exact, atol=1e-7)

    def test_calls_in_a_loop_and_side_by_side_get_their_own_answers(self):
        with ThreadPoolExecutor(2) as pool:
            found = list(pool.map(lambda size: helmwave.linsolve([[size]]).values[0], range(1, 9)))
        np.testing.assert_allclose(found, 1 / np.arange(1, 9))

    def test_a_scipy_matrix_is_ranked(self):
        try:
            from scipy.sparse import csc_array
        except ImportError:
            self.skipTest("SciPy is not installed")
        ranking = helmwave.rank_methods(csc_array(SECOND_DIFFERENCE), methods=["jacobi", "direct", "lsc"])
        self.assertEqual({one["name"]: one["iterations"] for one in ranking["methods"]}, {"jacobi": 15, "direct": 1})
        self.assertEqual([one["name"] for one in ranking["skipped"]], ["lsc"])

    def test_a_miss_and_bad_input_raise(self):
        with self.assertRaises(helmwave.UnconvergedError) as missed:
            helmwave.linsolve(SECOND_DIFFERENCE, method="jacobi", max_iterations=2)
        self.assertEqual(missed.exception.result["iterations"], 2)
        for matrix, message in [("absent.mtx", "absent.mtx"), (np.ones(3), "shape"), ([[np.nan]], "NaN")]:
            with self.assertRaisesRegex(helmwave.InputError, message):
                helmwave.linsolve(matrix)


class Models(Case):
    def test_a_box_rings_as_its_sides_say(self):
        box = {"model": {"vp": 1500}, "domain": {"x": [0, 300], "z": [0, 200]}, "boundaries": {"default": "free"}}
        found = helmwave.resonances({**box, "frequencies": [7], "sources": [{"x": 9, "z": 9}]})
        np.testing.assert_allclose(found.frequencies, 750 * np.hypot(np.array([1, 2]) / 300, 1 / 200), rtol=1e-3)
        z, x = found.modes[0].coordinates.values()
        shape = np.outer(np.sin(np.pi * z / 200), np.sin(np.pi * x / 300))
        np.testing.assert_allclose(found.modes[0], shape / shape.max(), atol=1e-4)

    def test_one_trace_resolves_two_numbers(self):
        model = {"vp": {"values": np.full((9, 13), 2000.0), "spacing": 25}}
        survey = {"frequencies": [9], "sources": [{"x": 50, "z": 100}], "receivers": [{"x": 250, "z": 100}]}
        found = helmwave.resolution({"model": model, **survey}, rank=4, damping=1e-6, threads=1)
        self.assertEqual(found.map.shape, (9, 13))
        self.assertAlmostEqual(found.map.values.sum(), 2, places=1)


if __name__ == "__main__":
    main(globals())
