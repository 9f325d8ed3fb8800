"""Each move, and for each of its hypotheses a satisfiable formula that lacks only that one."""

from fractions import Fraction

import pytest

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Exclude, Introduce, Rewrite, Solver, Sum, Summand
from lvproof.kernel.algebra.nodes import literals
from lvproof.kernel.algebra.refutation import refute
from lvproof.kernel.errors import Rejected
from tests.kernel.support import closes, formula, written


def term(coefficient: int, *powers: tuple[str, int]) -> Summand:
    return Summand(Fraction(coefficient), tuple((written(base), n) for base, n in powers))


def test_exclude_needs_both_cases_closed() -> None:
    split = Exclude(written("x"), ">", ())
    assert not closes("x*y < 0, x*a > 0, y*a > 0")
    assert closes("x*y < 0, x*a > 0, y*a > 0", split)
    assert not closes("x*y < 0, x > 0 -> y > 0", split)
    assert not closes("x*y < 0, x < 0 -> y < 0", split)


def test_exclude_leaves_the_boundary_case() -> None:
    cases = Exclude(written("x"), ">", ()), Exclude(written("x"), "<", ())
    assert not closes("x*y = 0, x*a = 0, y*y + a*a > 0", *cases)


def test_introduce_takes_a_new_name() -> None:
    slack = Introduce("s", written("x - y"), written("1"))
    assert closes("x > y, y > 0, x*x < y*y", slack, Rewrite(slack_equation(), "x"))


def slack_equation() -> tuple:
    return (*written("y - x"), (Fraction(1), (("s", 1),)))


@pytest.mark.parametrize(
    ("text", "name", "top"),
    [
        ("x > 0", "x", "-1"),
        ("exp(x) > 1", "x", "-1"),
        ("x > 0, y = y", "y", "y + 1"),
    ],
)
def test_introduce_rejects_a_name_in_use(text: str, name: str, top: str) -> None:
    with pytest.raises(Rejected, match="not new"):
        Introduce(name, written(top), written("1")).apply(Branch.of(formula(text)))


def test_introduce_rejects_the_name_of_a_function_value() -> None:
    with pytest.raises(Rejected, match="two things"):
        Introduce("ln|x|", written("1"), written("1")).apply(Branch.of(formula("ln(x) < 0")))


def test_a_function_value_cannot_take_an_introduced_name() -> None:
    from_move = Introduce("(pi)", written("-1"), written("1")).apply(Branch.of(formula("x > 0")))
    with pytest.raises(Rejected, match="two things"):
        from_move.ring.generator("(pi)", "pi", from_move.ring.number(0))


def test_introduce_rejects_a_divisor_that_may_vanish() -> None:
    assert not closes("x = 0", Introduce("s", written("1"), written("x")))


def test_rewrite_eliminates_inside_functions() -> None:
    assert closes("x = 2*y, exp(x) != exp(y)^2", Rewrite(written("x - 2*y"), "x"))
    assert closes("x = y*y, y > 0, ln(x) != 2*ln(y)", Rewrite(written("x - y*y"), "x"))


def test_rewrite_does_not_take_a_root_for_its_base() -> None:
    assert not closes("x = y*y, sqrt(x) != y", Rewrite(written("x - y*y"), "x"))


@pytest.mark.parametrize("known", ["x >= y", "x*(x - y) = 0", "x = y or x = 1"])
def test_rewrite_needs_its_equation(known: str) -> None:
    assert not closes(f"{known}, x^3 != y^3", Rewrite(written("x - y"), "x"))


def test_rewrite_needs_a_leading_coefficient_that_is_not_zero() -> None:
    move = Rewrite(written("a*x - y"), "x")
    assert closes("a*x = y, y = 0, x > 0, a != 0", move)
    assert not closes("a*x = y, y = 0, x > 0", move)


@pytest.mark.parametrize("generator", ["y", "z"])
def test_rewrite_needs_a_generator_of_its_equation(generator: str) -> None:
    assert not closes("x = 1, y > 0", Rewrite(written("x - 1"), generator))


def test_rewrite_leaves_a_function_alone_at_its_hazard() -> None:
    branch = Branch.of(formula("x = y, x = 0 or exp(1/x) > 2"))
    after = Rewrite(written("x - y"), "x").apply(branch)
    factors = {factor for node in after.nodes() for p in literals(node) for factor, _ in p.powers}
    names = {after.ring.generators[i].name for factor in factors for i in factor.generators}
    assert names == {"y", "exp((1)/(x))"}


SQUARE = Sum(written("x*x - 2*x + 2"), (term(1, ("x - 1", 2)), term(1)))


def test_sum_closes_with_a_strict_term() -> None:
    assert closes("x*x - 2*x + 2 <= 0", SQUARE)


def test_sum_needs_a_total_that_is_at_most_zero() -> None:
    assert not closes("x*x - 2*x + 2 != 0", SQUARE)


def test_sum_must_add_up() -> None:
    assert not closes("x*x - 2*x <= 0", Sum(written("x*x - 2*x"), SQUARE.terms))


@pytest.mark.parametrize(
    "terms", [(term(-1, ("x", 2)), term(1)), (term(1, ("-x", 1), ("x", 1)), term(1))]
)
def test_sum_needs_terms_that_are_not_negative(terms: tuple[Summand, ...]) -> None:
    assert not closes("1 - x*x <= 0", Sum(written("1 - x*x"), terms))


def test_sum_without_a_strict_term_only_makes_its_terms_zero() -> None:
    move = Sum(written("(x - y)^2 + (x - 1)^2"), (term(1, ("x - y", 2)), term(1, ("x - 1", 2))))
    assert not closes("(x - y)^2 + (x - 1)^2 <= 0", move)
    assert closes("(x - y)^2 + (x - 1)^2 <= 0, x != y", move)


def test_sum_cannot_divide_by_what_may_be_zero() -> None:
    terms = (term(1, ("x - y", 4), ("x - y", -2)), term(1, ("x", 2)))
    with pytest.raises(Rejected, match="divides"):
        Sum(written("(x - y)^2 + x^2"), terms).apply(Branch.of(formula("(x - y)^2 + x^2 <= 0")))


@pytest.mark.parametrize("attempt", range(3))
def test_the_solver_is_asked_again_and_named(attempt: int) -> None:
    impossible = formula("x*x + y*y < 1, x*y > 1")
    assert refute(impossible, (Solver(attempt),)) == {"z3"}
    assert not closes("x*x + y*y < 3, x*y > 1", Solver(attempt))


@pytest.mark.parametrize(
    "text",
    [
        "(x - y)^2*(a - 1) >= 0, a < 0",
        "(x - 1)/(y - 1) < 0, x > y",
        "x*x = 2, x < -7/5",
        "x = pi, x > 3.141592653589793, x < 3.141592653589794",
        "x = exp(exp(50)), x > y",
        "sin(x) != 0, cos(x) < -1/2",
    ],
)
def test_the_solver_sees_the_solutions_that_there_are(text: str) -> None:
    assert not closes(text, Solver())


def test_the_solver_has_no_negative_method() -> None:
    assert not closes("x*x + y*y < 1, x*y > 1", Solver(-1))


def test_a_move_of_foreign_make_is_rejected() -> None:
    class Wish:
        def apply(self, branch: Branch) -> Branch:
            return Branch.of(formula("0 = 1"))

    assert not closes("x > 0", Wish())
