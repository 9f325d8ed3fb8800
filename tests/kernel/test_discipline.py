"""What the kernel's source may not contain."""

import ast
from collections.abc import Iterator
from pathlib import Path

import pytest

import lvproof.kernel

ROOT = Path(lvproof.kernel.__file__).parent
# All that the kernel may take from sympy: numbers, symbols, sums, products, and their order.
ARITHMETIC = {"Add", "Mul", "Rational", "S", "Symbol", "Expr", "AtomicExpr", "Function", "sympify"}
ARITHMETIC |= {"default_sort_key", "zoo", "nan", "evaluate", "distribute", "ImmutableMatrix", "I"}
EVALUATING_METHODS = {"diff", "subs", "expand", "doit", "rewrite", "as_base_exp", "is_polynomial"}
INEXACT_METHODS = {"evalf", "n", "is_positive", "is_negative", "is_nonnegative", "is_nonpositive"}
INEXACT_MODULES = {"cmath", "mpmath", "numpy", "random", "scipy"}
# z3's time limit is in seconds, and decides nothing but when to give up.
FLOATS_ALLOWED = {"solver.py"}


def offences(source: str, *, floats: bool = False) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Assert():
                yield "assert"
            case ast.Attribute(ast.Name("sympy"), name) if name not in ARITHMETIC:
                yield name
            case ast.Attribute(_, name) if name in INEXACT_METHODS | EVALUATING_METHODS:
                yield name
            case ast.Attribute(ast.Name("S"), "Pi" | "Exp1" as name):
                yield name
            case ast.Attribute(ast.Name("sympy" | "Expr"), name, ast.Store()):
                yield f"patching {name}"
            case ast.BinOp(_, ast.Pow(), ast.Attribute(_, "Half") | ast.BinOp(_, ast.Div())):
                yield "root"
            case ast.Call(ast.Attribute(_, "simplify"), []):
                yield "simplify"
            case ast.ImportFrom(str(module), names) if module.startswith("sympy"):
                yield from {alias.name for alias in names} - ARITHMETIC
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
    [
        "assert x",
        "sympy.solve(x)",
        "from sympy import ask",
        "x.simplify()",
        "x.evalf()",
        "x < 0.5",
        "sympy.sqrt(x)",
        "from sympy import log",
        "x.diff(y)",
        "x**S.Half",
        "S.Pi",
        "Expr.f = g",
    ],
)
def test_an_offence_is_noticed(source: str) -> None:
    assert list(offences(source))
