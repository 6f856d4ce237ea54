"""A job's data as a function that PyTorch can differentiate, by vp, density and Q."""

from typing import Any, Unpack

import numpy as np
import torch
from torch import Tensor
from torch.autograd.function import once_differentiable

from ._arrays import ComplexArray, check_shape, describe_order
from ._errors import InputError
from ._operators import Operators, Selection

__all__ = ["forward"]


def _tensor(data: ComplexArray, model: Tensor) -> Tensor:
    """Padding becomes 0, since one NaN would spoil any sum."""
    dtype = torch.complex128 if model.dtype == torch.float64 else torch.complex64
    return torch.from_numpy(np.where(np.isnan(data), 0, data)).to(model.device, dtype)


class _Forward(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, model: Tensor, operators: Operators, only: Selection) -> Tensor:
        ctx.operators, ctx.only = operators, only
        ctx.save_for_backward(model)
        ctx.save_for_forward(model)
        return _tensor(operators.forward(model, **only), model)

    @staticmethod
    @once_differentiable
    def backward(ctx: Any, by_data: Tensor) -> tuple[Tensor, None, None]:
        # PyTorch's gradient of a complex tensor holds the derivatives by its two parts, just as `adjoint` takes them.
        (model,) = ctx.saved_tensors
        return torch.from_numpy(ctx.operators.adjoint(model, by_data, **ctx.only)).to(model), None, None

    @staticmethod
    def jvp(ctx: Any, change: Tensor, *_: None) -> Tensor:
        (model,) = ctx.saved_tensors
        return _tensor(ctx.operators.born(model, change, **ctx.only), model)


def forward(
    operators: Operators,
    vp: Tensor | None = None,
    density: Tensor | None = None,
    q: Tensor | None = None,
    **only: Unpack[Selection],
) -> Tensor:
    """The complex data, indexed [frequency, source, receiver], with 0 where a spread is padded.

    Each property has its shape in ``operators.parameters``, or is one number for all of its samples. Those left out
    are the job's own. ``backward`` costs a forward and an adjoint solve for each shot, and gives first derivatives.
    """
    given = {name: tensor for name, tensor in {"vp": vp, "density": density, "q": q}.items() if tensor is not None}
    if not given:
        raise InputError("Give at least one of vp, density and q as a tensor.")
    for name, tensor in given.items():
        shape = operators._shape_of(name)
        if not isinstance(tensor, Tensor) or not tensor.is_floating_point():
            raise InputError(f"{name} must be a tensor of real floating-point numbers.")
        if tensor.ndim:
            check_shape(np.broadcast_to(0, tensor.shape), shape, name, describe_order(shape))
    like = max(given.values(), key=Tensor.element_size)
    dtype = torch.promote_types(like.dtype, torch.float32)
    parts = [
        given.get(name, torch.from_numpy(own)).to(like.device, dtype).reshape(-1).expand(own.size)
        for name, own in operators.split(operators.model).items()
    ]
    return _Forward.apply(torch.cat(parts), operators, only)
