"""How kernels are compiled and cached."""

import hashlib
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeAlias

import numba
from numba import njit, types
from numba.extending import overload, register_jitable

# A value inside compiled code. numba infers its type anew for each geometry and rule, so Python cannot name it.
Inferred: TypeAlias = Any
# One of numba's own descriptions of a type, such as `types.uint32`. numba ships no annotations for them.
NumbaType: TypeAlias = Any
Function: TypeAlias = Callable[..., Inferred]

# numba checks only a kernel's own file for edits (numba 9483), so the cache is keyed on all of them.
_SOURCES = hashlib.sha1(b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py"))))

# No kernel allocates, so reference counting is off: it would put atomics in the inner loops.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}


def cache_stamp() -> str:
    """A string that changes whenever the kernels must be compiled again."""
    return f"{_SOURCES.hexdigest()} {numba.__version__} {sys.version_info[:2]} {__file__}"


def _entry_point(function: Function, **options: object) -> Function:
    function.__qualname__ += "_" + _SOURCES.hexdigest()[:8]
    try:
        return njit(nogil=True, cache=True, **_OPTIONS, **options)(function)
    except RuntimeError:  # no folder for the cache can be written (numba 5566)
        return njit(nogil=True, **_OPTIONS, **options)(function)


def kernel(function: Function) -> Function:
    """Compile a function as a kernel: serial, releasing the GIL, and cached on disk if any folder can be written."""
    return _entry_point(function)


def summing_kernel(function: Function) -> Function:
    """Compile a kernel that may reorder floating-point additions, so that its sums are vectorised.

    Their last digits then depend on the CPU.
    """
    return _entry_point(function, fastmath={"reassoc", "contract", "nsz"})


def inline(function: Function) -> Function:
    """Compile a function as a helper that is inlined into the kernels that call it."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def method(generic: Function, owner: type) -> Callable[[Function], Function]:
    """Use the decorated function for `generic` when its first argument is the named tuple `owner`."""

    def register(function: Function) -> Function:
        def select(first: NumbaType, *_: NumbaType) -> Function | None:
            is_owner = isinstance(first, types.BaseNamedTuple) and first.instance_class is owner
            return function if is_owner else None

        select.__wrapped__ = function  # type: ignore[attr-defined]
        overload(generic, jit_options={"forceinline": True, **_OPTIONS}, strict=False)(select)
        return function

    return register
