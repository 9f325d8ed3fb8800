import pytest
import sympy

from lvproof.analysis.algebra.forms import nested
from lvproof.analysis.equilibria.listing import find_equilibria
from lvproof.analysis.equilibria.naming import name_equilibria
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.model.structure import scopes_of
from lvproof.analysis.proving.questions import answer, written
from lvproof.kernel.algebra.opaque import tidy
from lvproof.language import read_text
from lvproof.language.printer import print_math, print_term

SEIR = """
parameters beta, k, gamma > 0
S' = 1 - S - beta*S*I
E' = beta*S*I - (k + 1)*E
I' = k*E - gamma*I
domain S >= 0, E >= 0, I >= 0
"""
VECTORS = """
parameters a, b, r, g > 0
x' = a*y*(1 - x) - r*x
y' = b*x*(1 - y) - g*y
domain 0 <= x <= 1, 0 <= y <= 1
"""
CHEMOSTAT = """
parameters m1, m2, a1, a2 > 0
S' = 4 - S - m1*S*x1/(a1 + S) - m2*S*x2/(a2 + S)
x1' = x1*(m1*S/(a1 + S) - 1)
x2' = x2*(m2*S/(a2 + S) - 1)
domain S >= 0, x1 >= 0, x2 >= 0
"""


def named(text):
    """The names and the equilibria, once the kernel has proved each number."""
    scope = scopes_of(Scope(read_text(text, "model").sections[0], 60))[0]
    rests = find_equilibria(scope, True).rests
    found = name_equilibria(scope, [(f"E{k}", rest) for k, rest in enumerate(rests, 1)])
    model = written(scope.section, found.names)
    assert {answer(model, q, 60, False)[1].verdict for q in found.questions} == {"proved"}
    for rest in found.rests:
        gaps = (found.names.expanded(a) - b for a, b in zip(rest.shown, rest.point, strict=True))
        assert not any(map(tidy, gaps))
    return found


def gains(question):
    return {name: print_term(rate) for name, rate in question.statement.infections}


def test_contacts_are_new_infections_and_progression_is_not():
    found = named(SEIR)
    beta, k, gamma = sympy.symbols("beta k gamma")
    assert found.names.expanded(sympy.Symbol("R0")) == beta * k / (gamma * (k + 1))
    assert gains(*found.questions) == {"E": "beta*S*I", "I": "0"}
    assert found.names.describe(found.rests[1].when) == "R0 > 1"
    assert print_math(found.rests[1].shown).startswith("(1/R0, ")


def test_the_files_own_name_comes_first():
    found = named(SEIR + "let Rc = beta*k/(gamma*(k + 1))")
    assert found.names.describe(found.rests[1].when) == "Rc > 1"


def test_one_variables_gains_count_where_all_would_give_a_square_root():
    assert gains(*named(VECTORS).questions) == {"x": "a*y*(1 - x)", "y": "0"}


def test_the_files_own_infections_come_first():
    found = named(VECTORS + "infections y: b*x*(1 - y), x: 0")
    assert gains(*found.questions) == {"y": "b*x*(1 - y)", "x": "0"}


def test_a_number_takes_a_symbolic_level_as_its_argument():
    found = named("parameters b, g > 0\nS' = g*I - b*S*I\nI' = b*S*I - g*I\ndomain S >= 0, I >= 0")
    assert found.names.describe(found.rests[1].when) == "R0(N) > 1"


@pytest.mark.parametrize(("a1", "a2"), [(1, 2), (2, 1)])
def test_the_better_competitor_has_an_invasion_number_above_one(a1, a2):
    found = named(CHEMOSTAT)
    values = {"m1": 2, "m2": 2, "a1": a1, "a2": a2}
    numbers = {
        next(iter(gains(q))): found.names.expanded(sympy.Symbol(q.statement.value.name)).subs(
            values
        )
        for q in found.questions
        if q.about != "E1"
    }
    assert (numbers["x1"] > 1, numbers["x2"] > 1) == (a1 < a2, a2 < a1)


def test_a_polynomial_is_nested_as_a_person_would():
    a, b, c, d = sympy.symbols("a b c d")
    assert nested(sympy.expand(d * a - (a + b) * (b + c))) == d * a - (a + b) * (b + c)
