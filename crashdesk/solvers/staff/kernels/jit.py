"""How the kernels are compiled.

They allocate nothing, so numba's reference counting is off: with so many arrays passed from
call to call, it would take most of the time.
"""

from collections.abc import Callable
from typing import TypeVar, cast

from numba import njit
from numba.extending import register_jitable

_Function = TypeVar("_Function", bound=Callable[..., object])
_OPTIONS = {"_nrt": False, "no_cfunc_wrapper": True, "error_model": "numpy"}


def kernel(function: _Function) -> _Function:
    """A function that Python calls."""
    return cast(_Function, njit(cache=True, nogil=True, **_OPTIONS)(function))


def part(function: _Function) -> _Function:
    """A function that only kernels call. It needs no wrapper, and so compiles sooner."""
    return cast(_Function, register_jitable(**_OPTIONS)(function))
