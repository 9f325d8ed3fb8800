"""Checks that a formula has no real solution."""

from __future__ import annotations

from typing import get_args

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Exclude, Move, Proof, Solver
from lvproof.kernel.algebra.solver import REPLAY_SECONDS, ask
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, negate, symbols_in


def refute(formula: Formula, proof: Proof) -> set[str]:
    """Raise `Rejected` unless the proof checks. Return the outside solvers that it trusts."""
    return close(Branch.of(formula), proof)


def is_true(formula: Formula) -> bool:
    """Whether a formula without symbols is certainly true."""
    return not symbols_in(formula) and Branch.of(negate(formula)).closed


def close(branch: Branch, proof: Proof) -> set[str]:
    trusts: set[str] = set()
    for move in proof:
        if branch.closed:
            break
        if type(move) not in get_args(Move):
            raise Rejected("that is not a move of the kernel")
        if isinstance(move, Solver):
            if ask(branch, REPLAY_SECONDS, move.attempt)[0] != "unsat":
                raise Rejected("z3 does not confirm that this case is impossible")
            return trusts | {"z3"}
        if isinstance(move, Exclude):
            excluded, branch = move.cases(branch)
            trusts |= close(excluded, move.proof)
        else:
            branch = move.apply(branch)
    if not branch.closed:
        raise Rejected("the case is not shown to be impossible")
    return trusts
