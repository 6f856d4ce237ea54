import torch

import helmwave.torch
from support import Case, main, rough_job


def small_job(**changes):
    job = rough_job((2, 3), frequencies=[5], domain={"x": [0, 400], "z": [0, 300]}, **changes)
    job["model"]["vp"] = {"values": [[1900, 2000, 1800], [2300, 2200, 2400]], "spacing": {"x": 200, "z": 300}}
    return job


class Torch(Case):
    def test_gradcheck_passes_backward_and_forward(self):
        job = small_job()
        # Without a contrast to fit, every derivative is exact. The next test has one.
        job["model"]["vp"]["values"] = [[1900, 2000, 1800], [1950, 2040, 1850]]
        job["sources"][1]["receivers"] = [{"x": 350, "z": 100}]
        with helmwave.open_operators(job) as op:
            km_per_s = torch.tensor(op.model / 1000, requires_grad=True)

            def data(vp):
                return helmwave.torch.forward(op, 1000 * vp)

            self.assertTrue(torch.autograd.gradcheck(data, km_per_s, atol=1e-8, rtol=1e-5, check_forward_ad=True))

    def test_gradcheck_passes_for_density_and_q(self):
        job = small_job()
        job["model"] |= {"density": {"layers": [{"top": 0, "value": 1500}, {"top": 130, "value": 2100}]}, "q": 30}
        with helmwave.open_operators(job, parameters=["q", "vp", "density"]) as op:
            self.assertEqual(op.parameters, {"q": (2, 3), "vp": (2, 3), "density": (2, 1)})
            own = {name: torch.tensor(part) for name, part in op.split(op.model).items()}
            factors = [torch.ones_like(own[name], requires_grad=True) for name in ("vp", "density", "q")]

            def data(vp, density, q):
                return helmwave.torch.forward(op, vp * own["vp"], density * own["density"], q * own["q"], shots=[0])

            self.assertTrue(torch.autograd.gradcheck(data, factors, atol=1e-7, rtol=1e-4))
            alone = helmwave.torch.forward(op, q=torch.tensor(10.0, dtype=torch.float64))
            job["model"]["q"] = 10
            self.assert_close(alone.numpy(), helmwave.solve(job).receivers, 0.01)

    def test_least_squares_has_the_engines_gradient_for_any_layout(self):
        observed = torch.full((1, 2, 3), 0.01 - 0.02j, dtype=torch.complex128)
        with helmwave.open_operators(small_job(), observed=observed) as op:
            turned = torch.tensor(op.model.T.copy(), dtype=torch.float32, requires_grad=True)
            data = helmwave.torch.forward(op, turned.T, shots=[1])
            self.assertEqual(data.dtype, torch.complex64)
            ((data.conj() - observed[:, 1:].conj()).abs().square().sum() / 2).backward()
            self.assert_close(turned.grad.T.numpy(), op.gradient(op.model, shots=[1]).gradient, 1e-4)

            uniform = torch.tensor(2000.0, dtype=torch.float64, requires_grad=True)
            ((helmwave.torch.forward(op, uniform) - observed).abs().square().sum() / 2).backward()
            self.assert_close(uniform.grad.item(), op.gradient(op.join(vp=2000)).gradient.sum(), 1e-8)

            for cause, given in {
                "shape": {"vp": turned},
                "tensor": {"vp": op.model},
                "not by q": {"q": uniform},
            }.items():
                with self.assertRaisesRegex(helmwave.InputError, cause):
                    helmwave.torch.forward(op, **given)


if __name__ == "__main__":
    main(globals())
