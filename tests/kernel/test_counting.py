"""For each hypothesis of the counting rules, a false statement that fails that one alone."""

import pytest
from sympy import Rational, S, symbols

from lvproof.kernel.context import Context
from lvproof.kernel.counting import AtLeast, AtMost, ByFactors, Counted, Curve, Miscounted, Rolle
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import TRUE
from lvproof.kernel.functions import sqrt
from lvproof.kernel.system import System
from lvproof.language import InputError, read_text
from lvproof.language.printer import print_statement, print_step
from lvproof.search.lemmas import patient_oracle
from tests.exposition.support import results_of, told, unproved

x, y, a = symbols("x y a")
HALF = Rational(1, 2)


def claim(equations, statement):
    return read_text(f"{equations}\nclaim c\n {statement}", "m.lv").blocks[0].claim


def setting(equations, statement):
    system = System(claim(equations, statement))
    return Context(patient_oracle(system, 60)), system


def on_line(function):
    return Curve(0, (x,), function)


def signs(function, *brackets, points=()):
    return Counted(AtLeast(points, on_line(function), tuple(tuple(map(S, b)) for b in brackets)))


def rolle(function, order, sample=0, **ends):
    return Counted(most=AtMost((), Rolle(on_line(function), order, S(sample), **ends)))


def test_the_rules_prove_a_true_count():
    rule = Counted(signs(x**2 - 2, (-2, 0), (0, 2)).least, rolle(x**2 - 2, 2).most)
    assert rule.check(*setting("x' = x^2 - 2", "exactly 2 equilibria"), TRUE) is None


ONE, TWO = "at least 1 equilibrium", "at least 2 equilibria"
MISUSES = {
    "no equilibrium": ("x' = 1", ONE, Counted(AtLeast(((S.Zero,),)))),
    "outside": ("x' = x", f"on x > 0\n {ONE}", Counted(AtLeast(((S.Zero,),)))),
    "twice": ("x' = x", TWO, Counted(AtLeast(((S.Zero,), (S.Zero,))))),
    "a moving point": ("x' = 0", f"on x^2 < 0\n {ONE}", Counted(AtLeast(((x,),)))),
    "a pole": ("x' = 1/x", ONE, signs(1 / x, (-1, 1))),
    "no change of sign": ("x' = x^2 + 1", ONE, signs(x**2 + 1, (-1, 1))),
    "an empty bracket": ("x' = 1", ONE, signs(x, (1, -1))),
    "overlap": ("x' = x", TWO, signs(x, (-1, 1), (-2, 2))),
    "a zero at a shared end": ("x' = x", TWO, signs(x, (-1, 0), (0, 1))),
    "another function": ("x' = x^2 + 1", ONE, signs(x, (-1, 1))),
    "a zero outside": ("x' = x", f"on x > 0\n {ONE}", signs(x, (-1, 1))),
    "a listed zero": ("x' = x", TWO, signs(x, (-1, 1), points=((S.Zero,),))),
    "too few": ("x' = x", TWO, signs(x, (-1, 1))),
    "no graph": (
        "x' = x",
        TWO,
        Counted(AtLeast((), Curve(0, (S.Zero,), x**2 - 1), ((S(-2), S.Zero), (S.Zero, S(2))))),
    ),
    "no upper bound": ("x' = x", "at most 0 equilibria", Counted()),
    "a missing point": ("x' = x^2 - 1", "at most 1 equilibrium", Counted(most=AtMost(((S.One,),)))),
    "not monotone": ("x' = x^2 - 1", "at most 1 equilibrium", rolle(x**2 - 1, 1, 1)),
    "flat": ("x' = 0", "at most 2 equilibria", rolle((x + 1) ** 2 - x**2 - 2 * x - 1, 2)),
    "two branches": ("x' = x - 1/x", "at most 1 equilibrium", rolle(x - 1 / x, 1, 1)),
    "a short interval": (
        "x' = x^2 - 1",
        "at most 1 equilibrium",
        rolle(x**2 - 1, 1, HALF, lower=S.Zero),
    ),
    "too many": ("x' = x^2 - 1", "at most 1 equilibrium", rolle(x**2 - 1, 2)),
    "a free variable": (
        "x' = x\ny' = 0",
        "at most 1 equilibrium",
        Counted(most=AtMost((), Rolle(Curve(0, (x, y), x), 1, S.Zero))),
    ),
    "an undefined point": ("parameters a\nx' = a*x - 1", ONE, Counted(AtLeast(((1 / a,),)))),
    "an undefined curve": (
        "parameters a\nx' = x\ny' = a*y - 1",
        ONE,
        Counted(AtLeast((), Curve(0, (x, 1 / a), x), ((S(-1), S.One),))),
    ),
    "a point that covers all": ("x' = 0", "at most 1 equilibrium", Counted(most=AtMost(((x,),)))),
    "no derivative": ("x' = x^2", "at most 0 equilibria", rolle(x**2, 0, 1)),
    "a sample outside": (
        "x' = x - sqrt(x^2)",
        "on x > 0\n at most 1 equilibrium",
        rolle(x - sqrt(x**2), 1, -1, lower=S.Zero),
    ),
    "an undefined sample": (
        "parameters a\nx' = a^2*x^3",
        "at most 1 equilibrium",
        rolle(a**2 * x**3, 1, 1 / a),
    ),
    "a moving end": (
        "x' = x - 1/x",
        "at most 1 equilibrium",
        rolle(x - 1 / x, 1, 1, lower=x - x**2),
    ),
    "a low upper end": (
        "x' = x^2 - 1",
        "at most 1 equilibrium",
        rolle(1 - x**2, 1, -HALF, upper=S.Zero),
    ),
    "a missing factor": (
        "x' = x*(x - 1)",
        "at most 1 equilibrium",
        Counted(most=ByFactors((Rolle(on_line(x), 1, S.Zero),))),
    ),
    "two factors": (
        "x' = x*(x - 1)",
        "at most 1 equilibrium",
        Counted(most=ByFactors(tuple(Rolle(on_line(f), 1, S.Zero) for f in (x, x - 1)))),
    ),
    "cycles": ("x' = x", "at least 1 cycle", signs(x, (-1, 1))),
}


@pytest.mark.parametrize("name", MISUSES)
def test_a_false_count_is_rejected(name):
    equations, statement, rule = MISUSES[name]
    with pytest.raises(Rejected):
        rule.check(*setting(equations, statement), TRUE)


@pytest.mark.parametrize("bound", [AtLeast(((S.Zero,),)), AtMost(((S.Zero,),))])
def test_a_true_count_is_not_refuted(bound):
    with pytest.raises(Rejected, match="agrees"):
        Miscounted(bound).check(*setting("x' = x", "exactly 1 equilibrium"))


SWITCH = "parameters a > 0\nx' = a/(1 + y^2) - x\ny' = a/(1 + x^2) - y\ndomain x > 0, y > 0"
COUNTS = """parameters a, b > 0
x' = a - x - x*y^2
y' = x - b*y
domain x >= 0, y >= 0
claim one
  exactly 1 equilibrium
erratum two
  at least 2 equilibria
erratum none
  at most 0 equilibria
"""


def test_counts_are_decided_and_explained_truly():
    results = results_of(COUNTS)
    verdicts = [result.outcome.verdict for result in results.values()]
    assert verdicts == ["proved", "refuted", "refuted"]
    assert not [line for r in results.values() for line in unproved(r.block, r.outcome)]


@pytest.mark.parametrize(
    "text",
    [
        "parameters a, b\nx' = a*x^2 + b*x + 1\nclaim c\n at most 2 equilibria",
        f"{SWITCH}\nclaim c\n assume a > 2\n exactly 3 equilibria",
        f"{SWITCH}\nclaim c\n assume a <= 2\n exactly 1 equilibrium",
        "x' = sin(x)\nclaim c\n at least 3 equilibria",
        "parameters k, n > 0\nx' = k/(1 + x^n) - x\nclaim c\n on x > 0\n at least 1 equilibrium",
    ],
)
def test_counts_are_found_by_cases_and_beyond_polynomials(text):
    assert results_of(text)["c"].outcome.verdict == "proved"


def test_a_false_count_gets_the_true_one():
    remarks = map(print_step, results_of(COUNTS)["two"].outcome.remarks)
    assert "There the number of equilibria in the region is 1." in remarks


def test_rolles_theorem_is_told_with_its_interval():
    text = told("parameters a > 0\nx' = x^2 - a\nclaim c\n on x > 0\n at most 1 equilibrium")
    assert text.endswith("with x > 0.")


@pytest.mark.parametrize(
    ("rate", "statement"), [("a*x", "at most 1 equilibrium"), ("a - x^2", "at least 1 equilibrium")]
)
def test_a_count_is_refuted_where_a_parameter_is_not_positive(rate, statement):
    (result,) = results_of(f"parameters a\nx' = {rate}\nclaim c\n {statement}").values()
    assert result.outcome.verdict == "refuted"


@pytest.mark.parametrize(
    "text", ["exactly 1 equilibrium", "at least 0 equilibria", "at most 2 cycles"]
)
def test_a_count_prints_as_it_was_written(text):
    assert print_statement(claim("x' = x", text).statement) == text


def test_the_words_of_a_count_stay_free_as_names():
    text = "parameters least, most, cycle\nexactly = least*most\nat' = exactly - cycle*at"
    assert claim(text, "at most 1 cycle").model.variables == ("at",)


def test_a_count_is_a_whole_number():
    with pytest.raises(InputError, match="is not a count"):
        claim("x' = x", "exactly 1.5 equilibria")
