"""A statement as a sequence of conditions on the parameters, for proofs and refutations alike."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from sympy import Expr

from lvproof.kernel.context import Context
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import TRUE, Formula, compare, conjuncts, negate
from lvproof.kernel.meaning import Truth, exactly
from lvproof.kernel.record import Role
from lvproof.kernel.terms import Relation


@dataclass(frozen=True)
class Requirement:
    """One part of a statement, which is true just if all its parts are.

    It means something only where the earlier parts hold. So the next is not to be drawn from a
    sequence until this one is shown.
    """

    role: Role
    truth: Truth
    subject: Expr | None = None
    relation: Relation | None = None

    @classmethod
    def sign(cls, role: Role, subject: Expr, relation: Relation) -> Requirement:
        return cls(role, exactly(compare(subject, relation)), subject, relation)


def require_all(context: Context, given: Formula, requirements: Iterable[Requirement]) -> None:
    for requirement in requirements:
        for part in conjuncts(requirement.truth.sure):
            context.require(requirement.role, given, part, requirement.subject)


def first_unmet(context: Context, requirements: Iterable[Requirement]) -> Requirement:
    """With the parameters fixed: a part that is false, all those before it being true."""
    for requirement in requirements:
        if context.knows(TRUE, negate(requirement.truth.possible)):
            return requirement
        require_all(context, TRUE, [requirement])
    raise Rejected("the statement is true at these values")
