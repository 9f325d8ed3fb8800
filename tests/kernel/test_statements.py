"""Each rule for an algebraic statement, and the wrong verdict that each hypothesis keeps out."""

from dataclasses import replace

import pytest
import sympy

from lvproof.kernel.context import Unproved
from lvproof.kernel.equilibria import Complete, entries
from lvproof.kernel.errors import Rejected
from lvproof.kernel.flows.nearby import Approach
from lvproof.kernel.flows.stability import Hurwitz
from lvproof.kernel.functions import PI, Ln, Power, RealRoot, sqrt
from lvproof.kernel.refuting import Opposite, Reason, Remote, Unlisted, WrongEntry, WrongSpectrum
from lvproof.kernel.system import System
from tests.kernel.support import claim_of, disprove, fails_at, prove, vector

X, Y = sympy.symbols("x y")
ATTRACTS = Hurwitz(Approach())
LINE = "parameters a | x' = a*x | claim c"
SPIRAL = "x' = -x - y | y' = x - y | claim c"
SADDLE = "x' = x | y' = -y | claim c"
KINK = "x' = abs(x) | claim c"
POLE = "x' = x*x/x | claim c"
LOGISTIC = "x' = x*(1 - x) | claim c"
AXIS = "x' = 0 | y' = y | claim c"


def origin(text: str) -> tuple[int, ...]:
    return (0,) * (text.count("' =") + text.count("parameters"))


@pytest.mark.parametrize(
    "text",
    [
        f"{LINE} | assume a <= 0 | on x >= 0 | holds dt(x) <= 0",
        f"{LINE} | on x > 0, x < 0 | equilibrium (0)",
        f"{LINE} | jacobian = [[a]]",
        f"{SPIRAL} | eigenvalues at (0, 0) = -1 + i, 2/(i - 1)",
        f"{SPIRAL} | eigenvalues at (5, 0) = sqrt(2)*exp(3*pi*i/4), i^3 - 1",
        f"{SPIRAL} | eigenvector at (0, 0) for -1 + i = (i, 1)",
        f"{SPIRAL} | manifolds at (0, 0) = 2 stable",
        f"{SADDLE} | saddle (0, 0)",
    ],
)
def test_a_true_statement_is_proved(text: str) -> None:
    assert prove(text, *origin(text)) == "proved"


@pytest.mark.parametrize(
    "text",
    [
        f"{LINE} | assume a <= 0 | holds dt(x) <= 0",
        f"{LINE} | on x >= 0 | holds dt(x) <= 0",
        f"{LINE} | holds a/a = 1",
        f"{LINE} | equilibrium (0/a)",
        f"{LINE} | jacobian = [[a*x/x]]",
        f"{LINE} | eigenvalues at (1/a) = a",
        f"{LINE} | eigenvalues at (0) = a*a/a",
        f"{LINE} | eigenvalues at (0) = a*(i*a)/(i*a)",
        f"{LINE} | eigenvector at (0) for a = (a)",
        f"{LINE} | assume a <= 0 | manifolds at (0) = 1 stable",
        f"{POLE} | equilibrium (0)",
        f"{POLE} | jacobian at (0) = [[1]]",
        f"{POLE} | manifolds at (0) = 1 unstable",
        f"{KINK} | jacobian at (0) = [[0]]",
        "x' = sqrt(x)^2 | claim c | manifolds at (0) = 1 unstable",
        f"{SPIRAL} | jacobian = [[-1, 1], [-1, -1]]",
        f"{SPIRAL} | eigenvalues at (0, 0) = -1 + i, -1 + i",
        f"{SPIRAL} | eigenvector at (0, 0) for -1 - i = (i, 1)",
        f"{SPIRAL} | eigenvector at (0, 0) for -1 + i = (0, 0)",
        f"{SPIRAL} | manifolds at (1, 0) = 2 stable",
        f"{SPIRAL} | saddle (0, 0)",
        "x' = x | y' = -y | z' = 0 | claim c | saddle (0, 0, 0)",
    ],
)
def test_a_false_statement_is_not_proved(text: str) -> None:
    with pytest.raises(Unproved):
        prove(text, *origin(text))


@pytest.mark.parametrize(
    "clauses", ["assume a > 0, a < 0", "on x*x < 0", "on 1/x = 1/x", "assume sqrt(a - 1) >= 0"]
)
def test_a_proof_needs_an_example_of_its_hypotheses(clauses: str) -> None:
    with pytest.raises(Rejected, match="example"):
        prove(f"{LINE} | {clauses} | holds 1 = 1", 0, 0)


@pytest.mark.parametrize(
    "value", [X, Power(-8, sympy.Rational(1, 3)), sqrt(1 - PI), RealRoot(0, 1, 1, 0, 1)]
)
def test_values_must_be_real_numbers(value: sympy.Expr) -> None:
    with pytest.raises(Rejected, match=r"real number|real value|root"):
        prove(f"{LINE} | holds 1 = 1", value, 0)
    with pytest.raises(Rejected, match=r"real number|real value|root"):
        disprove(f"{LINE} | holds 1 = 2", fails_at(0), value)
    with pytest.raises(Rejected, match=r"real number|real value|root"):
        disprove(f"{LINE} | holds 1 = 2", fails_at(value), 0)


def test_values_must_be_as_many_as_the_names() -> None:
    with pytest.raises(Rejected, match="each name"):
        prove(f"{LINE} | holds 1 = 1", 0)
    with pytest.raises(Rejected, match="each parameter"):
        disprove(f"{LINE} | holds 1 = 2", fails_at(0))
    with pytest.raises(Rejected, match="coordinates"):
        disprove(f"{LINE} | holds 1 = 2", fails_at(0, 0), 0)


@pytest.mark.parametrize("statement", ["bounded", "stable (0)", "equilibria (0)"])
def test_an_argument_must_suit_its_statement(statement: str) -> None:
    with pytest.raises(Rejected, match="kind of statement"):
        prove(f"{LINE} | {statement}", 0, 0)


POINTS, ALONG_X = Complete((((),), ((),))), Complete((((X,),),))


def test_a_complete_list_is_proved() -> None:
    assert prove(f"{LOGISTIC} | equilibria (0); (1)", 0, by=POINTS) == "proved"
    assert prove(f"{AXIS} | equilibria (s, 0) for s", 0, 0, by=ALONG_X) == "proved"


@pytest.mark.parametrize(
    ("text", "argument"),
    [
        (f"{LOGISTIC} | equilibria (0); (0)", POINTS),
        (f"{LOGISTIC} | on x < 1 | equilibria (0); (1)", POINTS),
        (f"{LOGISTIC} | on x < 1 | equilibria (0); (1/2)", POINTS),
        (f"{LOGISTIC} | equilibria (0); (1) where 0 > 1", POINTS),
        (f"{LOGISTIC} | equilibria (0); (1); (2)", POINTS),
        (f"{LINE} | equilibria (0); (0)", POINTS),
        (f"{AXIS} | equilibria (s, 0) for s where s != 1", ALONG_X),
        (f"{AXIS} | equilibria (s*s/s, 0) for s", ALONG_X),
        (f"{AXIS} | equilibria (s*s/s, 0) for s where s != 0", ALONG_X),
        (f"{AXIS} | equilibria (s*s, 0) for s", Complete((((sqrt(X),),),))),
        (f"{AXIS} | equilibria (exp(s), 0) for s", Complete((((Ln(X),),),))),
        (f"{AXIS} | equilibria (s, u) for s, u", Complete((((X, Y),),))),
        (f"{AXIS} | equilibria (s, 0) for s", Complete((((X, Y),),))),
        (f"{AXIS} | equilibria (x_0^2, 0) for x_0", Complete((((sympy.Symbol("x_0"),),),))),
    ],
)
def test_a_wrong_list_is_not_proved(text: str, argument: Complete) -> None:
    with pytest.raises(Rejected):
        prove(text, *origin(text), by=argument)


@pytest.mark.parametrize(
    ("text", "reason", "parameters"),
    [
        (f"{LINE} | holds x^a > 0", fails_at(-1), (2,)),
        (f"{LINE} | holds diff(a*a, a) = 0", fails_at(), (1,)),
        (f"{POLE} | jacobian = [[1]]", fails_at(0), ()),
        (f"{SPIRAL} | saddle (1, 0)", fails_at(), ()),
        (f"{SPIRAL} | saddle (0, 0)", WrongSpectrum(), ()),
        (f"{SPIRAL} | center (0, 0)", WrongSpectrum(), ()),
        (f"{SPIRAL} | unstable (0, 0)", Opposite(ATTRACTS), ()),
        ("x' = x - y | y' = x + y | claim c | center (0, 0)", Opposite(ATTRACTS, True), ()),
        (f"{LOGISTIC} | equilibria (0)", Unlisted(vector(1)), ()),
        (f"{AXIS} | equilibria (1/s, 0) for s", WrongEntry(0, vector(0)), ()),
        (f"{SPIRAL} | on x*x < 0 | stable (0, 0)", Remote(()), ()),
    ],
)
def test_a_false_statement_is_refuted(text: str, reason: Reason, parameters: tuple[int]) -> None:
    assert disprove(text, reason, *parameters) == "refuted"


@pytest.mark.parametrize(
    ("text", "reason", "parameters"),
    [
        (f"{LINE} | assume a > 0 | holds a > 0", fails_at(0), (0,)),
        (f"{LINE} | assume 1/a >= 0 | holds a > 0", fails_at(0), (0,)),
        (f"{LINE} | on x > 0 | holds x > 0", fails_at(0), (0,)),
        (f"{LINE} | on x > 0, x < 0 | holds 1 = 2", fails_at(), (0,)),
        (f"{LINE} | holds diff(a*a, a) = 2*a", fails_at(0), (1,)),
        (f"{LINE} | holds diff(x*abs(x), x) >= 0", fails_at(0), (0,)),
        ("x' = x*abs(x) | claim c | jacobian at (0) = [[0]]", fails_at(), ()),
        ("x' = x*abs(x) | claim c | manifolds at (0) = 1 center", WrongSpectrum(), ()),
        (f"{SPIRAL} | bounded", fails_at(0, 0), ()),
        (f"{SPIRAL} | stable (0, 0)", WrongSpectrum(), ()),
        (f"{SPIRAL} | on x > 0 | stable (0, 0)", Remote(()), ()),
        (f"{SADDLE} | on x*x < 0 | saddle (0, 0)", Remote(()), ()),
        (f"{SADDLE} | saddle (0, 0)", WrongSpectrum(), ()),
        ("x' = -y | y' = x | claim c | center (0, 0)", WrongSpectrum(), ()),
        (f"{LOGISTIC} | equilibria (0); (1)", Unlisted(vector(1)), ()),
        (f"{LOGISTIC} | equilibria (0); (1)", Unlisted(vector(2)), ()),
        (f"{LOGISTIC} | on x < 1 | equilibria (0)", Unlisted(vector(1)), ()),
        (f"{POLE} | equilibria none", Unlisted(vector(0)), ()),
        (f"{AXIS} | equilibria (s^3, 0) for s", Unlisted(vector(2, 0)), ()),
        (f"{AXIS} | equilibria (s, 0) for s", WrongEntry(0, vector(0)), ()),
        (f"{AXIS} | equilibria (s, 0) for s", WrongEntry(-1, vector(0)), ()),
        (f"{AXIS} | equilibria (s, 0) for s", WrongEntry(0, ()), ()),
        (f"{AXIS} | equilibria (s, 0) for s", WrongEntry(1, vector(0)), ()),
        (f"{AXIS} | stable (0, 0) | on y = 0", WrongEntry(0, ()), ()),
        (f"{LOGISTIC} | equilibrium (0)", Unlisted(vector(1)), ()),
        (f"{SPIRAL} | manifolds at (0, 0) = 2 stable", Opposite(ATTRACTS), ()),
        (f"{LOGISTIC} | unstable (0)", Opposite(ATTRACTS, backwards=True), ()),
        (f"{AXIS} | equilibria (s, u) for s, u where u = 0", WrongEntry(0, vector(0, 1)), ()),
    ],
)
def test_a_true_statement_is_not_refuted(text: str, reason: Reason, parameters: tuple[int]) -> None:
    with pytest.raises(Rejected):
        disprove(text, reason, *parameters)


@pytest.mark.parametrize("indices", [("x",), ("s", "s")])
def test_an_index_needs_a_name_of_its_own(indices: tuple[str, ...]) -> None:
    claim = claim_of(f"{AXIS} | equilibria (s, 0) for s")
    families = (replace(claim.statement.families[0], indices=indices),)
    with pytest.raises(Rejected, match="name of its own"):
        entries(System(claim), replace(claim.statement, families=families))
