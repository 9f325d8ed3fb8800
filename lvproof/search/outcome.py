"""What an attempt to decide a claim comes to."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

from sympy import Expr

from lvproof.language.sentences import Sentence

Verdict = Literal["proved", "refuted", "unknown"]


@dataclass(frozen=True)
class Outcome:
    """A verdict with its evidence. It can be pickled.

    `certificate` is JSON data that `lvproof.kernel.check.replay` accepts, or None if unknown.
    `remarks` give the right value for a refuted statement; for an unknown one, the obligation
    that stayed open and then what might help. On request, `derivation` has the argument as a
    person would give it, and `checks` every step that the kernel checked.
    """

    verdict: Verdict
    certificate: dict[str, Any] | None = None
    trusts: tuple[str, ...] = ()
    counterexample: dict[str, Expr] = field(default_factory=dict)
    remarks: tuple[Sentence, ...] = ()
    derivation: tuple[Sentence, ...] = ()
    checks: tuple[Sentence, ...] = ()
    may_be_vacuous: bool = False
