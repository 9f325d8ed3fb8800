import pytest
import sympy

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.equilibria.faces import face_by_face
from lvproof.analysis.equilibria.linearisation import classify, name_of
from lvproof.analysis.equilibria.listing import completeness, find_equilibria
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.model.structure import jacobian
from lvproof.analysis.proving.questions import answer, written
from lvproof.kernel.formulas import TRUE
from lvproof.language import read_text
from lvproof.language.printer import print_math

describe = Glossary().describe


def scope_of(*lines):
    return Scope(read_text("\n".join(lines), "model").sections[0], 60)


def listed(scope, *, generic=False):
    """The entries, once the kernel has proved their list complete."""
    listing = find_equilibria(scope, generic)
    assert (
        answer(written(scope.section), completeness(scope, listing), 60, False)[1].verdict
        == "proved"
    )
    return [(print_math(rest.point), describe(rest.when)) for rest in listing.rests]


def test_a_coefficient_that_may_vanish_gives_a_case_of_its_own():
    scope = scope_of("parameters a, b", "x' = b - a*x")
    assert listed(scope) == [("(b/a)", "a != 0"), ("(s)", "a = 0, b = 0")]


def test_the_generic_list_says_what_it_assumes():
    scope = scope_of("parameters a", "x' = a*x")
    assert listed(scope, generic=True) == [("(0)", "a != 0")]
    assert describe(find_equilibria(scope, True).when) == "a != 0"


def test_the_conditions_at_a_fold_have_no_square_root():
    scope = scope_of("parameters h > 0", "x' = x*(1 - x) - h", "domain x > 0")
    assert sorted(condition for _, condition in listed(scope)) == ["h < 1/4", "h <= 1/4"]


def test_two_curved_nullclines_are_intersected():
    scope = scope_of("x' = x^2 + y^2 - 25", "y' = x^2 - y^2 - 7", "domain y > 0")
    assert sorted(listed(scope)) == [("(-4, 3)", ""), ("(4, 3)", "")]


def test_a_pole_is_no_equilibrium():
    assert listed(scope_of("x' = (x^2 - 1)/(x - 1)")) == [("(-1)", "")]


def test_an_exponential_is_inverted():
    assert listed(scope_of("parameters K > 0", "x' = K - exp(x)")) == [("(ln(K))", "")]


def test_roots_without_a_closed_form_are_isolated():
    scope = scope_of("x' = x^5 - 3*x + 1", "domain x > 0")
    assert len(listed(scope)) == 2
    near = [float(rest.near[0]) for rest in find_equilibria(scope, False).rests]
    assert near == pytest.approx([0.334734, 1.214648], abs=1e-6)


def test_symbolic_roots_are_described_by_their_equation():
    assert listed(scope_of("parameters a", "x' = a - x - x^3")) == [("(s)", "a = s^3 + s")]


def test_a_community_has_the_same_equilibria_by_either_method():
    scope = scope_of(
        "species w, x, y, z",
        "growth (1, 1, 0.2, -0.1)",
        "interactions [[-1, -0.5, 0, 0], [-0.3, -1, 0, 0], [-0.6, 0, -1, 0], [0, 0.4, 0, -1]]",
        "domain w >= 0, x >= 0, y >= 0, z >= 0",
    )
    assert face_by_face(scope).rests == find_equilibria(scope, False).rests


def test_a_community_with_a_singular_face_is_left_to_the_general_method():
    rates = (f"{name}' = {name}*(1 - w - x - y - z)" for name in "wxyz")
    assert face_by_face(scope_of(*rates)) is None


def test_the_types_meet_at_a_hopf_candidate():
    scope = scope_of("parameters a, b > 0", "x' = 1 - (b + 1)*x + a*x^2*y", "y' = b*x - a*x^2*y")
    site = classify(scope, "E1", *find_equilibria(scope, False).rests)
    assert {name_of(kind.counts): describe(kind.when) for kind in site.kinds} == {
        "sink": "a + 1 > b",
        "non-hyperbolic (2 center)": "a + 1 = b",
        "source": "a + 1 < b",
    }
    a, b = sympy.symbols("a b")
    assert [(role.factor, role.words) for role in site.roles] == [
        (a - b + 1, "Hopf candidate at E1")
    ]


def test_a_total_that_the_domain_fixes_picks_points_from_a_curve():
    scope = scope_of(
        "parameters b, g > 0", "S' = g*I - b*S*I", "I' = b*S*I - g*I", "domain I >= 0, S + I = 1"
    )
    assert listed(scope) == [("(1, 0)", ""), ("(g/b, (b - g)/b)", "b > g")]


def test_the_jacobian_of_a_steep_sigmoid_is_proved():
    scope = scope_of("x' = (x - 1)*tanh((x + 0.01)/0.15) - y", "y' = tanh((x - 0.1)/0.145) - y")
    (question,) = jacobian(scope)
    assert answer(written(scope.section), question, 60, False)[1].verdict == "proved"


def test_a_pivot_that_may_vanish_does_not_split_one_equilibrium_in_two():
    rates = (f"{x}' = {x}*(1 - {x} - a*{y} - b*{z})" for x, y, z in ("xyz", "yzx", "zxy"))
    scope = scope_of("parameters a, b > 0", *rates, "domain x > 0, y > 0, z > 0")
    assert [rest.when for rest in find_equilibria(scope, False).rests if not rest.indices] == [TRUE]
