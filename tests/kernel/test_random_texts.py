"""The kernel's reading of random texts with functions and poles, against a numerical one."""

from collections import Counter
from random import Random

from lvproof.language import read_condition
from tests.kernel import reference
from tests.kernel.support import kernel_says, model


def compare_readings(random: Random, text: str, tally: Counter[bool | None]) -> None:
    for fix in (False, True):
        point = reference.random_point(random)
        try:
            expected = reference.truth_of(read_condition(text, model()), point)
        except reference.Unclear:
            continue
        found = kernel_says(text, point, fix=fix)
        assert found in (expected, None), (text, point, fix)
        tally[found] += 1


def test_conditions_have_the_truth_value_of_their_text() -> None:
    random, tally = Random(0), Counter[bool | None]()
    for _ in range(60):
        compare_readings(random, reference.random_condition(random, 3), tally)
    assert min(tally[True], tally[False]) > 3 * tally[None] + 10


def test_derivatives_have_the_value_of_difference_quotients() -> None:
    random, tally = Random(0), Counter[bool | None]()
    for _ in range(50):
        derivative = random.choice(reference.DERIVATIVES).format(reference.random_term(random, 3))
        relation = random.choice(list(reference.RELATIONS))
        compare_readings(random, f"{derivative} {relation} {random.randint(-1, 1)}", tally)
    assert min(tally[True], tally[False]) > 5
