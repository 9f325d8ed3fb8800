"""A parameter that is assumed to be a number keeps the meaning of a parameter."""

import pytest

from lvproof.kernel.errors import Rejected
from lvproof.kernel.proving import Direct, Proved
from tests.kernel.support import check, vector


def verdict(value: int, block: str) -> str:
    text = f"parameters a | x' = a*x | claim c | {block}"
    return check(text, Proved(vector(value, 1), Direct())).verdict


@pytest.mark.parametrize(
    ("value", "block"),
    [
        (5, "assume a = 5 | holds diff(a^2*x, a) = 10*x"),
        (5, "assume a = 5 | holds diff(dt(x), a) = x"),
        (2, "assume a = 2 | on x > 0 | holds x^a = x^2"),
    ],
)
def test_a_true_statement_is_proved(value: int, block: str) -> None:
    assert verdict(value, block) == "proved"


@pytest.mark.parametrize(
    ("value", "block"),
    [
        (5, "assume a = 5 | holds diff(a*x, a) = 0"),
        (5, "assume a = 5 | holds dt(diff(a*x, a)) = 0"),
        (5, "assume a = 5 or a = 6 | holds a = 5"),
        (5, "assume a = 5, a = 6 | holds a = 6"),
        (6, "assume a = 5, a = 6 | holds a = 6"),
        (2, "assume a = 2 | holds x^a >= 0"),
        (0, "assume a = 0 | holds a*ln(x) = 0"),
        (0, "assume a = 0 | holds diff(abs(a), a) = 0"),
    ],
)
def test_a_false_or_vacuous_statement_is_rejected(value: int, block: str) -> None:
    with pytest.raises(Rejected, match=r"not shown|does not satisfy"):
        verdict(value, block)
