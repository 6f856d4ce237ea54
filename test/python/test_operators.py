from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy.sparse.linalg import LinearOperator, spsolve

import helmwave
from support import Case, main, noise, rough_job


class Operators(Case):
    def test_the_jacobian_is_the_derivative_and_passes_a_dot_product_test(self):
        uneven = rough_job(frequencies=[5])
        uneven["sources"][1]["receivers"] = [{"x": 350, "z": 100}]
        solid = rough_job((7, 3, 9), frequencies=[5], boundaries={"default": "sommerfeld"})
        mild = uneven | {"model": {"vp": {"values": 2000 + 40 * noise((7, 9)), "spacing": 50}}}
        # The column fit, which only the first has, is differentiated by differences.
        for job, limit in ((uneven, 1e-5), (mild, 1e-6), (solid, 1e-6)):
            with helmwave.open_operators(job, threads=1) as op:
                np.testing.assert_array_equal(op.model, job["model"]["vp"]["values"])
                jacobian = op.jacobian(np.asfortranarray(op.model))
                self.assertIsInstance(jacobian, LinearOperator)
                self.assertEqual((jacobian.dtype, jacobian.shape), (np.float64, (12, op.model.size)))
                change, data = noise(op.model.shape, 2), noise(12, 3)
                image = jacobian @ change.ravel()
                self.assertLess(abs(image @ data / (change.ravel() @ (jacobian.T @ data)) - 1), 1e-8)
                slope = (op.forward(op.model + 0.1 * change) - op.forward(op.model - 0.1 * change)) / 0.2
                self.assert_close(image, np.nan_to_num(slope).ravel().view(float), limit)

    def test_a_model_of_three_parameters_is_joined_and_split(self):
        job = rough_job(frequencies=[5])
        density = 2000 + 400 * noise((4, 5), 5)
        job["model"] |= {"density": {"values": density, "spacing": 100}, "q": 40}
        with helmwave.open_operators(job, parameters=("vp", "density", "q"), threads=1) as op:
            parts = op.split(op.join(q=np.asfortranarray(40 + noise((7, 9)))))
            np.testing.assert_array_equal(parts["density"], density)
            np.testing.assert_array_equal(parts["q"], 40 + noise((7, 9)))
            data = noise(12, 3)
            image = op.split(op.jacobian(op.model).T @ data)
            # The data feel Q so little that it takes a larger step to rise above rounding.
            for name, step in (("density", 3e-5), ("q", 1e-3)):
                own = op.split(op.model)[name]
                change = step * own * noise(own.shape, 6)
                rise = op.forward(op.join(**{name: own + change})) - op.forward(op.join(**{name: own - change}))
                self.assert_close(np.sum(image[name] * change), rise.ravel().view(float) @ data / 2, 1e-5)

    def test_the_misfit_and_its_derivatives_follow_from_the_jacobian(self):
        job = rough_job()
        observed = (0.05 * noise((2, 2, 6)).view(complex)).astype(np.complex64)
        with helmwave.open_operators(job, observed=observed, threads=1) as op:
            data = op.forward(op.model)
            self.assert_close(data, helmwave.solve(job).receivers, 1e-9)
            only = {"frequency_indices": [1], "shots": np.array([1, 0])}
            residual = (data - observed)[1:, ::-1].ravel().view(float)
            jacobian = op.jacobian(op.model, **only)
            misfit, gradient = op.gradient(op.model, **only)
            self.assert_close([misfit, op.misfit(op.model.ravel(), **only)], [residual @ residual / 2] * 2, 1e-9)
            self.assert_close(gradient, (jacobian.T @ residual).reshape(7, 9), 1e-9)
            changes = noise((63, 2), 4)
            self.assert_close(op.hessian(op.model, **only) @ changes, jacobian.T @ (jacobian @ changes), 1e-8)
            self.assertGreater(op.illumination(op.model, **only).min(), 0)
            with ThreadPoolExecutor(2) as pool:
                shots = list(pool.map(lambda shot: op.forward(op.model, shots=[shot]), range(2)))
            self.assert_close(np.concatenate(shots, axis=1), data, 1e-9)

    def test_mistakes_are_refused_and_leave_the_operators_usable(self):
        with helmwave.open_operators(rough_job(frequencies=[5])) as op:
            mistakes = {
                r"\(9, 7\), but \(7, 9\)": lambda: op.forward(op.model.T),
                "vp": lambda: op.forward(-op.model),
                "shots as": lambda: op.forward(op.model, shots=[2]),
                "observed": lambda: op.gradient(op.model),
                r"\(1, 2, 3\) is needed": lambda: op.adjoint(op.model, np.ones((1, 3, 2))),
                "not by density": lambda: op.join(density=1000),
            }
            for cause, call in mistakes.items():
                with self.subTest(cause), self.assertRaisesRegex(helmwave.InputError, cause):
                    call()
            with self.assertRaisesRegex(TypeError, "shot"):
                op.forward(op.model, shot=[0])
            self.assertTrue(np.isfinite(op.forward(op.join(vp=2000))).all())
        with self.assertRaisesRegex(helmwave.InputError, "closed"):
            op.forward(op.model)


class Helmholtz(Case):
    def test_scipy_agrees_with_the_products_and_the_solves(self):
        job = rough_job(boundaries={"top": "free"})
        with helmwave.open_helmholtz(job, 1, threads=1) as system:
            matrix = system.matrix()
            f = noise((*system.shape, 2)).view(complex)[..., 0]
            for adjoint, same in [(False, matrix), (True, matrix.conj().T)]:
                self.assert_close(system.apply(np.asfortranarray(f), adjoint=adjoint).ravel(), same @ f.ravel(), 1e-14)
                solution = system.solve(f, adjoint=adjoint)
                self.assert_close(solution.values, spsolve(same.tocsc(), f.ravel()).reshape(f.shape), 1e-9)
            self.assert_close(system.operator().H @ (system.inverse().H @ f.ravel()), f.ravel(), 1e-11)
            pressure = system.pressure(spsolve(matrix.tocsc(), system.source(1).ravel()))
            self.assert_close(pressure.values, helmwave.solve(job).wavefield(1, 1).values, 1e-9)
            self.assertLess(system.volume(f).origin["x"], pressure.origin["x"])

    def test_a_miss_raises_with_its_history(self):
        job = rough_job(frequencies=[5], solver={"method": "deflation", "maxIterations": 2, "tolerance": 1e-6})
        with helmwave.open_helmholtz(job) as system, self.assertRaises(helmwave.UnconvergedError) as caught:
            system.solve(system.source())
        self.assertEqual((len(caught.exception.result.history), system.dtype), (2, np.complex64))


if __name__ == "__main__":
    main(globals())
