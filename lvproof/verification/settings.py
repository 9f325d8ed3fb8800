"""A forked worker inherits its caller's process, and no verdict may depend on that."""

from __future__ import annotations

import sys
import warnings

import mpmath
from flint import ctx
from sympy.core.cache import clear_cache
from sympy.core.parameters import global_parameters

_DOUBLE_PRECISION = 53
_RECURSION_LIMIT = 1000


def forget_the_callers_settings() -> None:
    global_parameters.evaluate = global_parameters.distribute = True
    clear_cache()
    mpmath.mp.prec = mpmath.iv.prec = _DOUBLE_PRECISION
    ctx.default()
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
    if (numpy := sys.modules.get("numpy")) is not None:
        numpy.seterr(all="ignore")
