"""What the kernel's source may not contain."""

import ast
from collections.abc import Iterator
from pathlib import Path

import pytest

import lvproof.kernel

ROOT = Path(lvproof.kernel.__file__).parent
HEURISTICS = {"simplify", "nsimplify", "solve", "solveset", "nsolve", "ask", "refine", "limit", "N"}
INEXACT_METHODS = {"evalf", "n", "is_positive", "is_negative", "is_nonnegative", "is_nonpositive"}
INEXACT_MODULES = {"cmath", "mpmath", "numpy", "random", "scipy"}
# z3's time limit is in seconds, and decides nothing but when to give up.
FLOATS_ALLOWED = {"solver.py"}


def offences(source: str, *, floats: bool = False) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Assert():
                yield "assert"
            case ast.Attribute(ast.Name("sympy"), name) if name in HEURISTICS:
                yield name
            case ast.Attribute(_, name) if name in INEXACT_METHODS:
                yield name
            case ast.Call(ast.Attribute(_, "simplify"), []):
                yield "simplify"
            case ast.ImportFrom(str(module), names) if module.startswith("sympy"):
                yield from HEURISTICS & {alias.name for alias in names}
            case ast.ImportFrom(str(module)) if module.split(".")[0] in INEXACT_MODULES:
                yield module
            case ast.Import(names):
                yield from INEXACT_MODULES & {alias.name.split(".")[0] for alias in names}
            case ast.Constant(float()) | ast.Name("float") if not floats:
                yield "float"
            case ast.ExceptHandler(None | ast.Name("Exception" | "BaseException")):
                yield "except"


def test_the_kernel_has_no_assertion_heuristic_or_float() -> None:
    found = {
        path.name: list(offences(path.read_text("utf-8"), floats=path.name in FLOATS_ALLOWED))
        for path in ROOT.rglob("*.py")
    }
    assert "check.py" in found
    assert not {name: kinds for name, kinds in found.items() if kinds}


@pytest.mark.parametrize(
    "source",
    ["assert x", "sympy.solve(x)", "from sympy import ask", "x.simplify()", "x.evalf()", "x < 0.5"],
)
def test_an_offence_is_noticed(source: str) -> None:
    assert list(offences(source))
