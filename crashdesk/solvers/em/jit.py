"""How the kernels are compiled, and their random numbers.

They allocate nothing, so they do without numba's reference counts (``_nrt``), which would cost
more than the work itself wherever the tables are passed on.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

from crashdesk.solvers.em.tables import Table

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

MODULUS = 2**31 - 1


def kernel(function: _Function) -> _Function:
    """Called from Python. Its cached code includes all that it calls."""
    return cast(_Function, njit(cache=True, **_OPTIONS)(function))


def step(function: _Function) -> _Function:
    """Called only by other compiled code."""
    return cast(_Function, njit(no_cpython_wrapper=True, **_OPTIONS)(function))


def inlined(function: _Function) -> _Function:
    """A step too short to be worth a call."""
    return cast(_Function, njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def merged(function: _Function) -> _Function:
    """A long step with one caller. Compiled alone, it would compile all that it calls again."""
    return cast(_Function, njit(inline="always", **_OPTIONS)(function))


@inlined
def uniform(terms: Table) -> float:
    """Between 0 and 1 (Park and Miller). The state is the search's own, so threads do not mix."""
    terms.random = terms.random * 48271 % MODULUS
    share: float = terms.random * (1 / MODULUS)
    return share


@inlined
def below(terms: Table, count: int) -> int:
    return int(uniform(terms) * count)
