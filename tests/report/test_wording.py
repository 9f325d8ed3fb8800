"""A refutation becomes a direct argument only where that says nothing new."""

import ast
from pathlib import Path

from sympy import S, symbols

from lvproof import kernel
from lvproof.kernel import claims
from lvproof.kernel.algebra import narration
from lvproof.kernel.derivation import Derivative, Step
from lvproof.kernel.formulas import Atom, both
from lvproof.report import counterexamples
from lvproof.report.wording import bounds, phrases
from lvproof.report.wording.outline import _COMPARED, Known, outline
from lvproof.report.wording.reasons import justified
from lvproof.report.wording.signs import by_factors, without_repeats

a, x, y = symbols("a x y")
A_POSITIVE, X_POSITIVE = Atom(a, ">", S.Zero), Atom(x, ">", S.Zero)
RULED_OUT = Step(narration.WRONG_SIGN, (Atom(a * x, "<", S.Zero), X_POSITIVE))


def test_a_reason_that_is_a_known_fact_gives_a_direct_argument() -> None:
    _, why = justified(Step("It holds.", (), [RULED_OUT]), (X_POSITIVE,))
    assert why == Step("Indeed {}, since {}.", (Atom(a * x, ">=", S.Zero), X_POSITIVE))


def test_a_reason_that_comes_from_the_supposition_does_not() -> None:
    _, why = justified(Step("It holds.", (), [RULED_OUT]), (A_POSITIVE,))
    assert why.text.startswith("Otherwise")


def test_the_region_is_no_reason_along_a_solution_until_it_is_shown_to_be_kept() -> None:
    bound = Step("{} is at most {}.", (Derivative(y), S.Zero), [RULED_OUT])
    kept = Step("At all times, {}.", (X_POSITIVE,))
    statement = claims.Behaviour("bounded")
    (early,) = outline([bound], statement, Known((), (X_POSITIVE,)))
    _, late = outline([kept, bound], statement, Known((), (X_POSITIVE,)))
    assert early.reasons[0].text.startswith("Otherwise")
    assert late.reasons[0].text.startswith("Indeed")


def test_factors_settle_a_sign_only_if_each_is_known() -> None:
    facts = (A_POSITIVE, X_POSITIVE)
    assert by_factors(Atom(-a * x * y**2, "<=", S.Zero), facts) is not None
    assert by_factors(Atom(-a * x * y**2, "<", S.Zero), facts) is None
    assert by_factors(Atom(a * x * y, ">=", S.Zero), facts) is None
    assert by_factors(Atom(a * x, "<", S.Zero), facts) is None


def test_sentences_about_bounds_are_joined_only_for_one_function() -> None:
    right, zero = (Step(text, (x + 1 / x, x, x)) for text in (bounds._RIGHT, bounds._ZERO))
    assert "bounded above and keeps away from 0" in bounds.joined_bounds(right, zero).text
    assert bounds.joined_bounds(right, Step(bounds._ZERO, (y + 1 / y, y, y))) is None
    assert bounds.joined_bounds(Step(bounds.COMBINED, (x + 1 / x,)), right) is None
    linear = Step(bounds.COMBINED, (a * x,)), Step(bounds._RIGHT, (a * x, x, x))
    assert bounds.joined_bounds(*linear).text.endswith("and hence so is {}.")


def test_a_condition_loses_only_what_it_repeats() -> None:
    weaker = Atom(x, ">=", S.Zero)
    assert without_repeats(both(weaker, X_POSITIVE)) == X_POSITIVE
    assert without_repeats(both(A_POSITIVE, weaker)) == both(A_POSITIVE, weaker)


def test_a_sentence_that_is_not_recognised_is_kept() -> None:
    step = Step("Something new about {}.", (x,), [Step("A part.")], theorem="a new theorem")
    (item,) = outline([step], claims.Behaviour("bounded"), Known(()))
    assert (item.sentence.text, item.theorem) == (step.text, "a new theorem")
    assert [part.sentence.text for part in item.parts] == ["A part."]


def test_the_sentences_that_reports_reword_are_still_the_kernels() -> None:
    paths = Path(kernel.__file__).parent.rglob("*.py")
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    spoken = {node.value for node in nodes if isinstance(node, ast.Constant)}
    awaited = {*phrases._PLAINER, *_COMPARED}
    awaited |= {bounds.CONTINUOUS, bounds.FLOOR, phrases._INSIDE}
    awaited |= {phrases.GOAL, phrases.KEPT, phrases.CONCLUDED}
    awaited |= {counterexamples._TAKING_VALUES, counterexamples._FAILS_THERE}
    assert awaited - spoken == set()
