"""Short ways to read a little text in a test."""

from pathlib import Path

import pytest

from lvproof.kernel.claims import Statement
from lvproof.kernel.terms import Condition, Term
from lvproof.language import Diagnostic, InputError, read_condition, read_expression, read_text

SAMPLE = (Path(__file__).parent / "samples" / "everything.lv").read_text(encoding="utf-8")
PLANE = "parameters a, b, c, n, μ > 0\nx' = a*x\ny' = b*y\n"
MODEL = read_text(PLANE, "plane.lv").sections[0].model


def term(text: str) -> Term:
    return read_expression(text, MODEL)


def condition(text: str) -> Condition:
    return read_condition(text, MODEL)


def statement(text: str, model: str = PLANE) -> Statement:
    return read_text(f"{model}\nclaim k\n{text}", "test.lv").blocks[0].claim.statement


def mistakes(text: str, texts: dict[str, str] | None = None) -> tuple[Diagnostic, ...]:
    with pytest.raises(InputError) as caught:
        read_text(text, "test.lv", texts)
    return caught.value.diagnostics


def only_mistake(text: str, texts: dict[str, str] | None = None) -> str:
    """The message and the suggestion of the text's single mistake."""
    (found,) = mistakes(text, texts)
    assert found.suggestion
    return f"{found.message}; {found.suggestion}"
