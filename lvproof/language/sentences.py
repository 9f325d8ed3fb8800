"""A sentence with mathematics in it, for any medium."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from sympy import Expr, ImmutableMatrix

from lvproof.kernel.formulas import Formula
from lvproof.kernel.terms import Condition, Term


@dataclass(frozen=True)
class Reference:
    """To an earlier block."""

    id: str


@dataclass(frozen=True)
class Coordinates:
    terms: tuple[Term, ...]


@dataclass(frozen=True)
class Rows:
    rows: tuple[tuple[Term, ...], ...]


# Mathematics as it is to be shown.
Written: TypeAlias = Term | Condition | Coordinates | Rows | Reference
# Mathematics as the kernel holds it. A tuple is a point or a vector.
Computed: TypeAlias = Expr | Formula | ImmutableMatrix | tuple[Expr, ...]
Math: TypeAlias = Written | Computed


class Assertion(NamedTuple):
    """What a sentence says, with the hypotheses that the reader has been shown for it."""

    hypotheses: Formula
    formula: Formula


@dataclass(frozen=True)
class Sentence:
    """Each `{}` in the plain `text` stands for one item of `math`.

    `details` stand beneath it. `theorems` has the keys of the classical theorems that it applies.
    A sentence that `depends_on_time` may be absent on a faster machine.
    """

    text: str
    math: tuple[Math, ...] = ()
    details: tuple[Sentence, ...] = ()
    theorems: tuple[str, ...] = ()
    asserts: tuple[Assertion, ...] = ()
    opens_paragraph: bool = False
    depends_on_time: bool = False


def listing(count: int) -> str:
    """Places for `count` items in a sentence: "{}, {} and {}"."""
    return " and ".join(filter(None, [", ".join(["{}"] * (count - 1)), "{}"])) if count else ""
