"""PyTorch's tensors as POT's arguments and results. It never imports PyTorch: a caller who has a tensor has."""
from __future__ import annotations

import sys
from typing import Any

from .._arrays import Array
from .._results import Plan
from .._sparse import Sparse


def is_tensor(value: object) -> bool:
    torch = sys.modules.get("torch")
    return torch is not None and isinstance(value, torch.Tensor)


def without_tensor(value: Any) -> Any:
    """A tensor's numbers, and anything else as it is."""
    if not is_tensor(value):
        return value
    tensor = value.detach().cpu()
    if tensor.is_sparse:
        tensor = tensor.coalesce()
        row, column = tensor.indices().numpy()
        return Sparse.of_entries((tensor.size(0), tensor.size(1)), row, column, without_tensor(tensor.values()))

    # NumPy lacks one of the two half precisions.
    return (tensor.float() if tensor.is_floating_point() and tensor.element_size() < 4 else tensor).numpy()


class Tensors:
    """Makes results on the device, and in the precision, of the first argument that is a tensor of floats."""

    def __init__(self, a: Any, b: Any, M: Any) -> None:
        self._torch = sys.modules["torch"]
        self._a, self._cost = a, M
        given = [each for each in (a, b, M) if is_tensor(each)]
        model = next((each for each in given if each.is_floating_point() and len(each)), given[0])
        self._device = model.device
        self._dtype = model.dtype if model.is_floating_point() else self._torch.float64

    def of(self, values: Any) -> Any:
        return self._torch.as_tensor(values, dtype=self._dtype, device=self._device)

    def matrix(self, plan: Plan, is_sparse: bool) -> Any:
        cells = self._torch.stack([self._indices(plan.rows), self._indices(plan.columns)])
        matrix = self._torch.sparse_coo_tensor(cells, self.of(plan.amounts), plan.shape)
        return matrix.coalesce() if is_sparse else matrix.to_dense()

    def cost(self, plan: Plan, b: Any, u: Array, v: Array) -> Any:
        """Its gradients are the plan for the costs, and the duals less their means for the masses."""
        total = self.of(float(plan.cost))
        for masses, duals in (self._a, u), (b, v):
            if _needs_gradient(masses) and len(masses):
                total = total + self._slope(masses, duals - duals.mean())
        if _needs_gradient(self._cost):
            total = total + self._slope(self._costs_of(plan), plan.amounts)
        return total

    def _slope(self, variables: Any, gradient: Array) -> Any:
        """A zero that has this gradient."""
        zeros = variables - variables.detach()
        return (zeros.to(self._device, self._dtype) * self.of(gradient)).sum()

    def _costs_of(self, plan: Plan) -> Any:
        rows, columns = (self._indices(each).to(self._cost.device) for each in (plan.rows, plan.columns))
        if not self._cost.is_sparse:
            return self._cost[rows, columns]
        cost = self._cost.coalesce()
        cells = cost.indices()[0] * plan.shape[1] + cost.indices()[1]
        return cost.values()[self._torch.searchsorted(cells, rows * plan.shape[1] + columns)]

    def _indices(self, values: Array) -> Any:
        return self._torch.as_tensor(values, dtype=self._torch.int64, device=self._device)


def _needs_gradient(value: Any) -> bool:
    return is_tensor(value) and bool(value.requires_grad)
