"""Closes a branch: eliminate, split into cases, then try the methods from cheap to dear."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import chain

import numpy as np

from lvproof.kernel.algebra import refutation
from lvproof.kernel.algebra.axioms import Bound
from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Exclude, Move, Proof, Solver
from lvproof.kernel.algebra.nodes import POSITIVE, ZERO, Literal, Node, literals
from lvproof.kernel.algebra.ring import Factor
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import RELATION, Signs
from lvproof.search.arithmetic.cloud import Cloud, functions_in, present
from lvproof.search.arithmetic.crossing import meets_transcendental_equations
from lvproof.search.arithmetic.descent import descended
from lvproof.search.arithmetic.equations import (
    doubtful_coefficient,
    eliminate,
    exponentiated,
    vanishing_products,
)
from lvproof.search.arithmetic.functions import (
    only_monotonicity,
    sign_laws,
    tangents,
    taylor_laws,
    unplaced_angle,
)
from lvproof.search.arithmetic.means import Centres, entropy_moves, mean_moves, volterra_moves
from lvproof.search.arithmetic.semidefinite import identities
from lvproof.search.arithmetic.slack import slacks
from lvproof.search.arithmetic.solver import consult
from lvproof.search.arithmetic.squares import sums
from lvproof.search.arithmetic.table import Array
from lvproof.search.clock import Clock

LARGE = 8
MAX_DEPTH = 60
MAX_TANGENTS = 8
MAX_TERMS = 20_000
BRANCHING, REWRITING = 0.04, 0.04


class Satisfiable(Exception):  # noqa: N818
    """A sample point seems to satisfy the branch."""


class Stuck(Exception):  # noqa: N818
    """No method closed the branch."""


class Exhausted(Exception):  # noqa: N818
    """The budget of branches is spent."""


def size(branch: Branch) -> int:
    return sum(len(factor.poly) for factor in present(branch))


def after(branch: Branch, moves: Sequence[Move]) -> Branch:
    for move in moves:
        if not isinstance(move, Exclude | Solver) and not branch.closed:
            branch = move.apply(branch)
    return branch


@dataclass
class Tableau:
    """`width` is how many changes of variable are tried at a point, and `budget` how many branches.

    `state` names the model's variables. `stuck` collects the branches that stayed open.
    """

    clock: Clock
    state: frozenset[str]
    centres: Centres
    budget: int
    width: int = 1
    semidefinite: bool = False
    solver_steps: float = 0
    stuck: list[Branch] = field(default_factory=list)

    def close(self, branch: Branch, used: frozenset[Bound] = frozenset(), depth: int = 0) -> Proof:
        if branch.closed:
            return ()
        self._spend(branch)
        if depth > MAX_DEPTH:
            raise Stuck
        # Once an equation is solved for a function's value, its points can no longer be sampled.
        if meets_transcendental_equations(branch):
            self.stuck.append(branch)
            raise Satisfiable
        moves, branch = eliminate(branch, self.state, reduce=False)
        self.clock.check(REWRITING * len(moves) * (10 + size(branch)))
        if not branch.closed and (
            law := next((b for b in exponentiated(branch) if b not in used), None)
        ):
            return (*moves, law, *self.close(law.apply(branch), used | {law}, depth + 1))
        if not branch.closed and not branch.pending:
            # Lowering degrees by a curved equation can hide a sum of squares.
            for move in sums(branch, self.clock) if ZERO in branch.signs.values() else ():
                if (rest := self._progress(branch, [move])) is not None:
                    return (*moves, move, *self.close(rest, used, depth + 1))
        more, branch = eliminate(branch, self.state)
        return (*moves, *more, *(() if branch.closed else self._attack(branch, used, depth + 1)))

    def _spend(self, branch: Branch) -> None:
        self.clock.check(BRANCHING * (10 + size(branch)))
        self.budget -= 1
        if self.budget < 0:
            raise Exhausted

    def _attack(self, branch: Branch, used: frozenset[Bound], depth: int) -> Proof:
        if (proof := self._by_volterra(branch, used, depth)) is not None:
            return proof
        if sum(len(factor.poly) for factor in branch.signs) > MAX_TERMS:
            raise Stuck
        for abstract in (False, True) if functions_in(branch) else (False,):
            cloud = Cloud(branch, abstract=abstract)
            points = cloud.within_signs()
            if not points.any():
                continue
            if not (points & cloud.satisfying(branch.pending)).any():
                return self._split(branch, *_decisive(branch, cloud, points), used, depth)
            if abstract:
                return self._with_laws(branch, used, depth)
            self.stuck.append(branch)
            raise Satisfiable
        if (moves := next(vanishing_products(branch, self.state), None)) is not None:
            return tuple(moves)
        doubt = doubtful_coefficient(branch, self.state)
        try:
            return self._settle(
                branch, used, depth, min(self.width, 1) if branch.pending or doubt else self.width
            )
        except Stuck:
            # The cases may all be closed by one sum of squares.
            if branch.pending and (proof := self._by_squares(branch, used, depth)) is not None:
                return proof
            if branch.pending:
                return self._split(
                    branch, *_first_case(branch, min(branch.pending, key=_difficulty)), used, depth
                )
            if doubt:
                return self._split(branch, doubt, ZERO, used, depth)
        return self._last_resorts(branch, used, depth)

    def _split(
        self, branch: Branch, factor: Factor, signs: Signs, used: frozenset[Bound], depth: int
    ) -> Proof:
        written = branch.ring.write(factor.poly)
        inside, outside = Exclude(written, RELATION[signs], ()).cases(branch)
        first = self.close(inside, used, depth)
        if first and _closes(branch, first):
            return first
        second = self.close(outside, used, depth)
        if second and _closes(branch, second):
            return second
        return (Exclude(written, RELATION[signs], first), *second)

    def _progress(self, branch: Branch, moves: Sequence[Move]) -> Branch | None:
        try:
            rest = after(branch, moves)
        except Rejected:
            return None
        return (
            rest
            if rest.closed or rest.signs != branch.signs or set(rest.pending) != set(branch.pending)
            else None
        )

    def _settle(
        self, branch: Branch, used: frozenset[Bound], depth: int, width: int, changes: int = 0
    ) -> Proof:
        """Sums of evident terms, after changes of variable."""
        if branch.closed:
            return ()
        self._spend(branch)
        for move in sums(branch, self.clock):
            if (rest := self._progress(branch, [move])) is not None:
                return (move, *self.close(rest, used, depth))
        options = slacks(branch)
        clean = [slack for slack in options if slack.clean]
        for slack in clean[:width] if changes < 2 * len(branch.seen) else ():
            try:
                moves, rest = slack.apply(branch)
                if sum(len(factor.poly) for factor in rest.signs) <= MAX_TERMS:
                    return (
                        *moves,
                        *self._settle(
                            rest,
                            used,
                            depth,
                            width if slack is clean[0] else width - 1,
                            changes + 1,
                        ),
                    )
            except (Stuck, Rejected):
                continue
        if changes and not clean and Cloud(branch).satisfying(branch.nodes()).any():
            # The changes of variable have opened up a set that was too thin to sample.
            self.stuck.append(branch)
            raise Satisfiable
        if not clean or not changes:
            for moves in self._means(branch):
                if (rest := self._progress(branch, moves)) is not None:
                    return (*moves, *self.close(rest, used, depth + MAX_DEPTH // 4))
        if self.width > 1 and not clean and not branch.pending:
            for slack in options[:1]:
                if slack.doubt is not None:
                    return self._split(
                        branch, slack.doubt, _one_case(branch, slack.doubt), used, depth + 5
                    )
        raise Stuck

    def _means(self, branch: Branch) -> Iterator[list[Move]]:
        try:
            yield from mean_moves(branch, self.state)
            yield from volterra_moves(branch, self.state, self.centres, self.clock)
        except Rejected:
            return

    def _by_volterra(self, branch: Branch, used: frozenset[Bound], depth: int) -> Proof | None:
        """Before any change of variable, which would multiply the equilibrium's closed form out."""
        if max((len(factor.poly) for factor in branch.signs), default=0) <= LARGE:
            return None
        with suppress(Rejected, Stuck):
            rates = volterra_moves(branch, self.state, self.centres, self.clock)
            for moves in chain(() if used else entropy_moves(branch, self.state), rates):
                if (rest := self._progress(branch, moves)) is not None:
                    return (*moves, *self.close(rest, used, depth + MAX_DEPTH // 4))
        return None

    def _last_resorts(self, branch: Branch, used: frozenset[Bound], depth: int) -> Proof:
        if functions_in(branch) and not used:
            try:
                return self._with_laws(branch, used, depth)
            except Stuck:
                pass
        answer = consult(branch, self.clock, self.solver_steps).verdict if self.solver_steps else ""
        if answer != "sat" and (proof := self._by_squares(branch, used, depth)) is not None:
            return proof
        if answer == "unsat":
            return (Solver(),)
        if functions_in(branch) and used:
            return self._with_laws(branch, used, depth)
        self.stuck.append(branch)
        raise Stuck

    def _by_squares(self, branch: Branch, used: frozenset[Bound], depth: int) -> Proof | None:
        if not self.semidefinite or (branch.pending and functions_in(branch)):
            return None
        with np.errstate(all="ignore"):
            cloud = descended(branch)
            if cloud.satisfying(branch.nodes()).any():
                self.stuck.append(branch)
                raise Satisfiable
            if cloud.within_signs().any():
                return None
        for move in identities(branch, self.clock):
            if (rest := self._progress(branch, [move])) is not None:
                return (move, *self.close(rest, used, depth + MAX_DEPTH // 4))
        return None

    def _with_laws(self, branch: Branch, used: frozenset[Bound], depth: int) -> Proof:
        if not used and Cloud(branch).climb():
            self.stuck.append(branch)
            raise Satisfiable
        if not used and (place := unplaced_angle(branch)) is not None:
            return self._split(branch, place, _one_case(branch, place), used, depth)
        signs = [law for law in sign_laws(branch) if law not in used]
        if (
            signs
            and (rest := self._progress(branch, signs)) is not None
            and (rest.closed or _new_equation(branch, rest))
        ):
            return (*_needed(branch, signs), *self.close(rest, used | set(signs), depth))
        for law in () if used else taylor_laws(branch):
            if (rest := self._progress(branch, [law])) is not None and rest.closed:
                return (law,)
        comparing = only_monotonicity(branch) and all(law.law != "log tangent" for law in used)
        if signs and comparing and (rest := self._progress(branch, signs)) is not None:
            with suppress(Stuck):
                return (*signs, *self.close(rest, used | set(signs), depth + MAX_DEPTH // 3))
        tangent_count = sum(law.law == "log tangent" for law in used)
        tried: set[Bound] = set()
        for law, slack in tangents(branch, self.state) if tangent_count < MAX_TANGENTS else ():
            if law in used | tried or len(tried) > self.width + 1:
                continue
            tried.add(law)
            try:
                moves, rest = list[Move]([law]), law.apply(branch)
                if slack is not None and not rest.closed:
                    more, rest = slack.apply(rest)
                    moves += more
                return (*moves, *self.close(rest, used | {law}, depth + 3))
            except (Stuck, Rejected):
                continue
        if tangent_count == 0:
            for laws in (signs, [law for law in taylor_laws(branch) if law not in used]):
                if laws and (rest := self._progress(branch, laws)) is not None:
                    return (*laws, *self.close(rest, used | set(laws), depth + 3))
        self.stuck.append(branch)
        raise Stuck


def _needed(branch: Branch, laws: list[Bound]) -> list[Bound]:
    """One law alone, if that closes the branch."""
    return (
        next(([law] for law in laws if law.apply(branch).closed), laws)
        if after(branch, laws).closed
        else laws
    )


def _new_equation(before: Branch, later: Branch) -> bool:
    return any(
        signs == ZERO and before.signs.get(factor) != ZERO for factor, signs in later.signs.items()
    )


def _closes(branch: Branch, proof: Proof) -> bool:
    """Whether a proof found for one case does not need that case."""
    if _has_solver(proof):
        return False
    try:
        refutation.close(branch, proof)
    except Rejected:
        return False
    return True


def _has_solver(proof: Proof) -> bool:
    return any(
        isinstance(move, Solver) or (isinstance(move, Exclude) and _has_solver(move.proof))
        for move in proof
    )


def _difficulty(node: Node) -> tuple[bool, int, int]:
    parts = list(literals(node))
    return (
        any(part.signs != ZERO for part in parts),
        len(parts),
        sum(len(f.poly) for part in parts for f, _ in part.powers),
    )


def _decisive(branch: Branch, cloud: Cloud, points: Array) -> tuple[Factor, Signs]:
    """A case from the assumption that rules out most of the points."""
    return _first_case(
        branch,
        min(
            branch.pending,
            key=lambda node: (int((points & cloud.truth(node)).sum()), _difficulty(node)),
        ),
    )


def _first_case(branch: Branch, node: Node) -> tuple[Factor, Signs]:
    part: Literal = next(literals(node))
    factor, power = min(part.powers, key=lambda pair: len(pair[0].poly))
    if len(part.powers) == 1 and power % 2:
        return factor, part.signs
    return factor, ZERO if part.signs == ZERO or power % 2 == 0 else _one_case(branch, factor)


def _one_case(branch: Branch, factor: Factor) -> Signs:
    return POSITIVE if {1, -1} <= branch.known(factor) else ZERO
