"""Recovers the same blob with momentum and a robust loss, on a coarse grid of changes that PyTorch interpolates."""

import torch

import helmwave.torch

z, x = torch.meshgrid(20.0 * torch.arange(41), 20.0 * torch.arange(31), indexing="ij")
start = torch.full(z.shape, 2000.0)
true = start + 200 * torch.exp(-((x - 300) ** 2 + (z - 400) ** 2) / 100**2)
survey = {
    "frequencies": [6, 12],
    "sources": {"grid": {"x": 20, "z": torch.linspace(40, 760, 10)}},
    "receivers": {"grid": {"x": 580, "z": torch.linspace(20, 780, 20)}},
}
observed = torch.from_numpy(helmwave.solve({**survey, "model": {"vp": {"values": true, "spacing": 20}}}).receivers)

change = torch.zeros(1, 1, 9, 7, requires_grad=True)
optimiser = torch.optim.SGD([change], lr=5e3, momentum=0.6)
with helmwave.open_operators({**survey, "model": {"vp": {"values": start, "spacing": 20}}}) as op:
    for _ in range(15):
        optimiser.zero_grad()
        vp = start + torch.nn.functional.interpolate(change, z.shape, mode="bicubic", align_corners=True)[0, 0]
        residual = (helmwave.torch.forward(op, vp) - observed).abs() / observed.abs()
        loss = torch.log1p((residual / 0.1) ** 2).mean()
        loss.backward()
        optimiser.step()

before, after = ((model.detach() - true).square().mean().sqrt() for model in (start, vp))
print(f"RMS error from {before:.1f} to {after:.1f} m/s")
