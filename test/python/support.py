import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np

CHECKOUT = Path(__file__).resolve().parents[2]
DOUBLE = {"precision": "double", "tolerance": 1e-12}


def noise(shape, seed=1):
    return np.random.default_rng(seed).uniform(-1, 1, shape)


def rough_job(shape=(7, 9), **changes):
    """Two frequencies, two shots and three receivers, on a model whose axes all differ in length."""
    y = {"y": 40} if len(shape) == 3 else {}
    return {
        "model": {"vp": {"values": 2000 + 300 * noise(shape), "spacing": 50}},
        "frequencies": [5, 7],
        "sources": [{"x": 30, "z": 40, **y}, {"x": 60, "z": 270, **y}],
        "receivers": [{"x": 380, "z": z, **y} for z in (30, 150, 280)],
        "grid": {"spacing": 40, "accuracy": False},
        "solver": DOUBLE,
        **changes,
    }


def distance(found, wanted):
    return np.linalg.norm(np.ravel(found) - np.ravel(wanted)) / np.linalg.norm(wanted)


class Case(unittest.TestCase):
    def folder(self):
        return Path(self.enterContext(tempfile.TemporaryDirectory()))

    def assert_close(self, found, wanted, limit):
        self.assertEqual(np.shape(found), np.shape(wanted))
        self.assertLessEqual(distance(found, wanted), limit)


def main(names):
    """Runs a file's tests, however it was started."""
    cases = [one for one in names.values() if isinstance(one, type) and issubclass(one, Case)]
    suite = unittest.TestSuite(map(unittest.defaultTestLoader.loadTestsFromTestCase, cases))
    sys.exit(not unittest.TextTestRunner().run(suite).wasSuccessful())
