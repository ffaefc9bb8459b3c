"""Which vector instructions the core runs on."""

from orbitrisk import _core
from orbitrisk.errors import InputError


def simd_level() -> str:
    """`avx512`, `avx2` or `baseline` (SSE2, or NEON on ARM). ORBITRISK_SIMD can force one."""
    try:
        return _core.simd_level()
    except ValueError as error:
        raise InputError(str(error)) from None
