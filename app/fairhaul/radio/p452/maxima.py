"""Searches for a maximum that run on vector units. The method spends most of its time in them."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from fairhaul.compiled import inline

BELOW_ALL = -1e30
"""Where a search starts. Vector kernels may assume that no number is infinite."""


@inline
def larger(a: float, b: float) -> float:
    """`max`, for numbers that are never NaN. Python's rule for NaN keeps a loop with `max` from being vectorised."""
    result: float = _maxnum(a, b)
    return result


def _typed_maxnum(typing_context: Any, a: Any, b: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        double = ir.DoubleType()
        maxnum = builder.module.declare_intrinsic("llvm.maxnum", [double], ir.FunctionType(double, [double, double]))
        return builder.call(maxnum, arguments, fastmath=("nnan", "nsz"))

    return types.float64(types.float64, types.float64), generate


_maxnum = intrinsic(_typed_maxnum)
