import numpy as np

import helmwave
from support import Case, main, rough_job


class Labels(Case):
    def test_results_carry_their_axes(self):
        job = rough_job()
        run = helmwave.solve(job)
        data = run.to_xarray()
        self.assertEqual(
            data.sel(frequency=7, source=1).swap_dims(receiver="receiver_z").sel(receiver_z=150), run.receivers[1, 1, 1]
        )
        np.testing.assert_array_equal(data.source_z, [40, 270])
        field = run.wavefield().to_xarray()
        self.assertEqual((field.dims, field.x.units, float(field.x[1] - field.x[0])), (("z", "x"), "m", 40))
        with helmwave.open_operators(job) as op:
            self.assertEqual(op.to_xarray(op.model).sel(x=100, z=50), op.model[1, 2])
            self.assertEqual(op.to_xarray(run.receivers).sel(frequency=7)[1, 2], run.receivers[1, 1, 2])

    def test_a_spread_of_its_own_has_its_own_positions(self):
        job = rough_job(frequencies=[5])
        job["sources"][1]["receivers"] = [{"x": 350, "z": 100}]
        np.testing.assert_array_equal(helmwave.solve(job).to_xarray().receiver_x, [[380] * 3, [350, np.nan, np.nan]])

    def test_a_labelled_model_is_taken_by_the_names_of_its_axes(self):
        job = rough_job(frequencies=[5])
        with helmwave.open_operators(job) as op:
            wanted, turned = op.forward(op.model), op.to_xarray(op.model).T
            self.assert_close(op.forward(turned), wanted, 1e-12)
        self.assert_close(helmwave.solve({**job, "model": {"vp": turned}}).receivers, wanted, 1e-9)
        for bad in (turned.rename(z="depth"), turned[:, ::-1], turned.assign_coords(x=turned.x**2)):
            with self.assertRaisesRegex(helmwave.InputError, "evenly rising"):
                helmwave.solve({**job, "model": {"vp": bad}})

    def test_an_inversion_is_a_dataset(self):
        job = rough_job(frequencies=[5], inversion={"iterations": 1, "parameters": ["vp", "q"]}, output={"pictures": 0})
        job["model"]["q"] = 50
        inversion = helmwave.invert(job, observed=1.1j**0.1 * helmwave.solve(job).receivers)
        result = inversion.to_xarray()
        np.testing.assert_array_equal(result.vp.transpose("z", "x"), inversion.model())
        self.assert_close(inversion.model(0, "q").values, np.full(result.q.shape, 50), 1e-6)
        self.assertLess(result.misfit[-1], result.misfit[0])


if __name__ == "__main__":
    main(globals())
