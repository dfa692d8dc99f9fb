"""How the engine's kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

_Function = TypeVar("_Function", bound=Callable[..., Any])


def kernel(function: _Function) -> _Function:
    """For loops that allocate nothing. Counting references to slices would double their time."""
    return cast(_Function, njit(cache=True, nogil=True, _nrt=False)(function))
