"""The bifurcations and regimes that are guessed, each put to the kernel."""

import pytest

from lvproof.analysis.equilibria.linearisation import classify
from lvproof.analysis.equilibria.listing import find_equilibria
from lvproof.analysis.fates.absorbing import absorbing_region
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.model.structure import scopes_of
from lvproof.analysis.proving.questions import answer, written
from lvproof.analysis.thresholds.bifurcations import bifurcations, crossings
from lvproof.analysis.thresholds.regimes import find_regimes
from lvproof.language import read_text


def examined(text):
    scope = scopes_of(Scope(read_text(text, "model").sections[0], 60))[-1]
    rests = enumerate(find_equilibria(scope, False).rests, 1)
    return scope, [classify(scope, f"E{k}", rest) for k, rest in rests]


def proved(scope, guesses):
    model = written(scope.section, guesses.names)
    for question in guesses.questions:
        assert answer(model, question, 60, False)[1].verdict == "proved"
        yield f"{question.words}: {guesses.names.describe(question.condition)}"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("parameters a\nx' = a - x^2", {"fold bifurcation in a: a = 0"}),
        ("parameters a\nx' = a*x + x^3", {"subcritical pitchfork bifurcation in a: a = 0"}),
        (
            "parameters a\nx' = a*x - y - x^3\ny' = x",
            {"supercritical Hopf bifurcation in a: a = 0"},
        ),
        (
            "parameters a, b\nx' = x*(a + b*x - x^2)\ndomain x >= 0",
            {
                "forward transcritical bifurcation in a: a = 0, b < 0",
                "backward transcritical bifurcation in a: a = 0, b > 0",
            },
        ),
    ],
)
def test_each_bifurcation_is_found_with_its_direction(text, expected):
    scope, sites = examined(text)
    guesses = (bifurcations(scope, crossing, True) for crossing in crossings(sites))
    assert expected <= {words for own in guesses for words in proved(scope, own)}


def test_a_root_without_a_closed_form_is_counted_on_each_side_of_its_folds():
    scope, sites = examined("parameters a\nx' = a + 3*x - x^3")
    regimes = find_regimes(scope, sites)
    for value, count in {-3: 1, -2: 2, 0: 3, 2: 2, 3: 1}.items():
        (regime,) = (
            own
            for own in regimes.each
            if all(sign(factor.subs("a", value)) in signs for factor, signs in own.cell.items())
        )
        assert len(regime.roots_of(*sites)) == count


def sign(number):
    return int(bool(number > 0)) - int(bool(number < 0))


def test_a_total_weighs_each_gain_against_a_loss():
    scope, _ = examined("parameters c > 0\nx' = 1 - x - x*y\ny' = c*x*y - y\ndomain x >= 0, y >= 0")
    assert "x + y/c <= 1 is invariant: " in set(proved(scope, absorbing_region(scope)))


def test_no_region_is_guessed_to_absorb_if_a_variable_can_fall_below_zero():
    scope, _ = examined("x' = x*(1 - x) - 1\ndomain x > 0")
    assert absorbing_region(scope).questions == ()
