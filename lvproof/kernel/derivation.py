"""The account that the kernel gives of a proof while it checks it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from sympy import Expr, ImmutableMatrix

from lvproof.kernel.formulas import Formula


@dataclass(frozen=True)
class Derivative:
    """The notation d/dt of `operand`, or with `gradient` the notation ∇ of it."""

    operand: Expr
    gradient: bool = False


@dataclass(frozen=True)
class Dot:
    """The dot product of two vectors, written out."""

    left: tuple[Expr, ...]
    right: tuple[Expr, ...]


@dataclass(frozen=True)
class Equalities:
    """A calculation `sides[0] = sides[1] = …`."""

    sides: tuple[Math, ...]


# A tuple is a point or a vector.
Math: TypeAlias = (
    Expr | Formula | ImmutableMatrix | Derivative | Dot | Equalities | tuple[Expr, ...]
)


@dataclass
class Step:
    """One sentence of a proof. Each `{}` in the plain `text` stands for one item of `math`.

    `details` justify the sentence. `theorem` names a classical theorem applied here, and then
    the details are its checked hypotheses. A `routine` step is a side condition that a reader
    would check at a glance.
    """

    text: str
    math: tuple[Math, ...] = ()
    details: list[Step] = field(default_factory=list)
    theorem: str = ""
    routine: bool = False


class Account:
    """Collects steps. Nothing recorded here has any effect on a verdict."""

    def __init__(self, *, wanted: bool) -> None:
        self.wanted = wanted
        self.steps: list[Step] = []
        self._open = self.steps

    def say(self, text: str, *math: Math, theorem: str = "", routine: bool = False) -> Step:
        step = Step(text, math, theorem=theorem, routine=routine)
        if self.wanted:
            self._open.append(step)
        return step

    @contextmanager
    def section(
        self, text: str, *math: Math, theorem: str = "", routine: bool = False
    ) -> Iterator[Step]:
        """Say something, and file what is said inside the block as its details."""
        step = self.say(text, *math, theorem=theorem, routine=routine)
        outer, self._open = self._open, step.details
        try:
            yield step
        finally:
            self._open = outer


def listing(count: int) -> str:
    """Places for `count` items in a sentence: "{}, {} and {}"."""
    return " and ".join(filter(None, [", ".join(["{}"] * (count - 1)), "{}"])) if count else ""
