import contextlib
import copy
import json
import pickle
import warnings

import numpy as np
from scipy.special import hankel1

import helmwave
from support import Case, main, rough_job


def with_vp(job, values, **more):
    return {**job, "model": {"vp": {"values": values, "spacing": 50, **more}}}


class Solve(Case):
    def test_a_uniform_model_gives_the_hankel_function(self):
        offsets = np.linspace(300, 900, 7)
        job = {
            "model": {"vp": {"values": np.full((41, 61), 2000), "spacing": np.int64(20)}},
            "frequencies": np.array([8, 12]),
            "sources": ({"x": np.float32(100), "z": 400, "weight": 2j},),
            "receivers": {"grid": {"x": 100 + offsets, "z": 400}},
            "domain": None,
        }
        run = helmwave.solve(job)
        k = 2 * np.pi * run.frequencies / 2000
        self.assert_close(run.receivers, 2j * 0.25j * hankel1(0, k[:, None, None] * offsets), 0.01)
        field = run.wavefield(1, 0)
        z, x = np.meshgrid(*field.coordinates.values(), indexing="ij")
        r = np.hypot(x - 100, z - 400)
        self.assert_close(field[r > 200], 2j * 0.25j * hankel1(0, k[1] * r[r > 200]), 0.01)

    def test_a_surface_is_an_array_along_x_or_indexed_y_x(self):
        x = np.arange(0, 1201, 100)
        job = {
            "model": {"vp": 2000, "surface": {"values": 100 + x / 4, "spacing": 100}},
            "domain": {"z": [0, 900]},
            "boundaries": {"top": "free"},
            "frequencies": [10],
            "sources": [{"x": 600, "z": 420}],
            "receivers": [{"x": 600, "z": 800}],
        }
        image = np.array([680, 100])
        direct, mirrored = 0.25j * hankel1(0, np.pi / 100 * np.array([380, np.linalg.norm(image - [600, 800])]))
        self.assert_close(helmwave.solve(job).receivers, np.full((1, 1, 1), direct - mirrored), 0.02)

        job["model"]["surface"]["values"] = np.asfortranarray(np.add.outer([0, 300, 0], x / 4))
        job["sources"] = job["receivers"] = [{"x": 600, "y": 100, "z": 420}]
        with self.assertRaisesRegex(helmwave.InputError, "30 m above"):
            helmwave.plan(job)

    def test_the_record_and_the_plan_hold_the_estimate_of_the_error(self):
        job = rough_job(frequencies=[5], grid={}, solver={})
        for told in (helmwave.plan(job), helmwave.solve(job).record):
            (accuracy,) = told["accuracy"]
            self.assertEqual(accuracy["frequency"], 5)
            self.assertTrue(0 < accuracy["estimate"] <= 0.01, accuracy)
        self.assertNotIn("accuracy", helmwave.solve(rough_job(frequencies=[5])).record)

    def test_any_memory_order_and_type_is_the_model_of_its_file(self):
        for shape in [(7, 9), (7, 3, 9)]:
            job = rough_job(shape, frequencies=[5], solver={}, output={"wavefield": []})
            job |= {"sources": job["sources"][:1], "boundaries": {"default": "sommerfeld"}}
            job["grid"]["spacing"] = 50
            vp = job["model"]["vp"]["values"].round()
            path = self.folder() / "vp.npy"
            np.save(path, vp)
            wanted = helmwave.solve({**job, "model": {"vp": {"file": path, "spacing": 50}}}, threads=1).receivers
            strided = np.repeat(vp, 2, axis=-1)[::-1].copy()[::-1, ..., ::2]
            forms = [np.asfortranarray(vp), strided, vp.astype(">f4"), vp.astype(np.int16), vp.tolist()]
            for values in forms if len(shape) == 2 else forms[:1]:
                self.assert_close(helmwave.solve(with_vp(job, values), threads=1).receivers, wanted, 1e-6)

    def test_paths_follow_the_working_folder_and_a_run_folder_opens_again(self):
        helmwave.plan(rough_job())
        with contextlib.chdir(self.folder()):
            job = rough_job(frequencies=[5], output={"pictures": 0})
            np.save("vp.npy", job["model"]["vp"]["values"])
            job["model"] = {"vp": {"file": "vp.npy", "spacing": 50}}
            with open("job.json", "w") as file:
                json.dump(job, file)
            self.assertEqual(helmwave.plan(job)["grids"], helmwave.plan("job.json")["grids"])
            run = helmwave.solve("job.json", out="run")
            again = helmwave.open_run("run")
            np.testing.assert_array_equal(again.receivers, np.load("run/receivers.npy"))
            stored = np.load(run.dir / run.record["solves"][1]["files"]["npy"])
            np.testing.assert_array_equal(again.wavefield(0, 1), stored)
            np.testing.assert_array_equal(copy.deepcopy(run).wavefield(0, 1), stored)
            np.testing.assert_array_equal(pickle.loads(pickle.dumps(run)).receivers, again.receivers)

    def test_a_model_is_read_in_si_units_and_serves_as_a_property(self):
        job = rough_job(frequencies=[5])
        vp = job["model"]["vp"]["values"]
        path = self.folder() / "vp.bin"
        (vp.T / 1000).astype(">f8").tofile(path)
        layout = {"shape": {"x": 9, "z": 7}, "order": "zx", "byte_order": "big", "dtype": "float64", "units": "km/s"}
        model = helmwave.read_model(path, spacing=50, checkLayout=False, **layout)
        self.assert_close(model.values, vp, 1e-7)
        self.assert_close(
            helmwave.solve({**job, "model": {"vp": model}}).receivers, helmwave.solve(job).receivers, 1e-5
        )
        crop = helmwave.read_model(path, spacing=50, checkLayout=False, crop={"x": (100, 200)}, **layout)
        self.assert_close(crop.values, vp[:, 2:5], 1e-7)
        np.testing.assert_array_equal(crop.coordinates["x"], [100, 150, 200])
        with self.assertRaisesRegex(helmwave.InputError, "spaceing"):
            helmwave.read_model(path, spaceing=50)

    def test_bad_input_raises_one_exception_with_the_cause(self):
        job = rough_job()
        vp = job["model"]["vp"]["values"]
        cases = {
            "frequency": {**job, "frequency": 3},
            "outside the domain": {**job, "sources": [{"x": -50, "z": 0}]},
            r"frequencies\[1\] is nan": {**job, "frequencies": [3, np.nan]},
            "is a set": {**job, "frequencies": {3}},
            "without a spacing": {**job, "model": {"vp": vp}},
            "complex": with_vp(job, vp + 0j),
            "rows of one length": with_vp(job, [[1500], [1500, 1600]]),
            "has the shape": with_vp(job, vp.ravel()),
            "transpose": with_vp(job, vp, order="zx"),
            "vp": with_vp(job, np.ma.masked_greater(vp, 2200)),
            "memory": {**job, "frequencies": [1e5], "grid": {}},
            "nowhere.json": "nowhere.json",
            "not a list": [job],
        }
        for cause, bad in cases.items():
            with self.subTest(cause), self.assertRaisesRegex(helmwave.InputError, cause):
                helmwave.solve(bad)

    def test_warnings_point_at_the_caller(self):
        job = rough_job(frequencies=[5], boundaries={"top": "free"}, receivers=[{"x": 380, "z": 0}])
        for call in (helmwave.plan, helmwave.solve, helmwave.open_operators, helmwave.open_helmholtz):
            with warnings.catch_warnings(record=True, action="always") as caught:
                call(job)
            found = [(one.category, one.filename) for one in caught if "free surface" in str(one.message)]
            self.assertEqual(found, [(helmwave.HelmwaveWarning, __file__)])

    def test_a_miss_of_the_tolerance_raises_and_keeps_the_run(self):
        job = rough_job(frequencies=[5], solver={"method": "deflation", "maxIterations": 1}, output={"wavefield": []})
        folder = self.folder()
        with self.assertRaisesRegex(helmwave.UnconvergedError, "2 of 2 solves.*maxIterations") as caught:
            helmwave.solve(job, out=folder)
        self.assertEqual(caught.exception.result.record["status"], "unconverged")
        with self.assertWarnsRegex(helmwave.HelmwaveWarning, "missed the tolerance"):
            helmwave.open_run(folder)
        with self.assertRaises(helmwave.UnconvergedError), helmwave.open_operators(job) as op:
            op.forward(op.model)

    def test_an_inversion_lowers_its_misfit_and_takes_its_folder_with_it(self):
        job = rough_job(frequencies=[5], solver={}, inversion={"iterations": 2}, output={"pictures": 0})
        observed = helmwave.solve(with_vp(job, np.full((7, 9), 2050))).receivers
        seen = []
        inversion = helmwave.invert(job, observed=np.asfortranarray(observed), progress=seen.append)
        self.assertEqual(seen[-1].fraction, 1)
        self.assert_close(inversion.model(0).values, job["model"]["vp"]["values"], 1e-6)
        np.testing.assert_array_equal(inversion.model(), np.load(inversion.dir / "model.npy"))
        self.assertEqual(inversion.gradient().shape, (7, 9))
        before, after = (np.nansum(abs(np.subtract(*inversion.data_fit(step))) ** 2) for step in (0, -1))
        self.assertLess(after, before / 2)
        folder = inversion.dir
        self.assertEqual(helmwave.open_inversion(folder).record, inversion.record)
        del inversion
        self.assertFalse(folder.exists())


if __name__ == "__main__":
    main(globals())
