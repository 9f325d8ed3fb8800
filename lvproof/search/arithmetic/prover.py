"""The oracle that search offers the kernel: it refutes formulas, and remembers the attempts."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Proof, Solver
from lvproof.kernel.algebra.nodes import ZERO, Literal
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Formula, all_of, conjuncts
from lvproof.kernel.record import Lemma
from lvproof.search.arithmetic.cloud import Cloud, functions_in, present
from lvproof.search.arithmetic.equations import eliminate
from lvproof.search.arithmetic.means import Centres
from lvproof.search.arithmetic.solver import consult, suits_solver
from lvproof.search.arithmetic.tableau import Exhausted, Satisfiable, Stuck, Tableau, size
from lvproof.search.clock import Clock

HURRIED = 0.4
USUAL_CASES = 16
LOW_DEGREE = 4
# In a polynomial of this many terms, a change of variable seldom makes the signs plain.
MANY_TERMS = 9
LEMMA_STEPS = 2000
# A semidefinite programme cannot be done in part.
SQUARES = 4
READING, CLIMBING = 0.02, 0.1


class Prover:
    """`patience` widens the search for a proof, and one try may take `steps`. `doubts` counts
    the answers that more of either might have changed.

    `truths` are what the cited theorems make true of all parameters and states.
    """

    def __init__(
        self, clock: Clock, state: frozenset[str] = frozenset(), centres: Centres = list
    ) -> None:
        self.clock, self.state, self.centres = clock, state, centres
        self.patience, self.steps, self.doubts = 1.0, float(LEMMA_STEPS), 0
        self.truths: tuple[Formula, ...] = ()
        self.stuck: dict[Formula, list[Branch]] = {}
        self._undecided: dict[Formula, tuple[float, float]] = {}
        self._known: dict[Formula, Proof | None] = {}

    def __call__(self, formula: Formula) -> Proof | None:
        patience, steps = self._undecided.get(formula, (0, 0))
        if formula not in self._known and (patience < self.patience or steps < self.steps):
            self.clock.check()
            interruptions = self.clock.interruptions
            try:
                proof = self._search(formula)
            except (Satisfiable, Rejected):
                self._known[formula] = None
            else:
                if proof is None:
                    steps = self.steps if self.clock.interruptions > interruptions else math.inf
                    self._undecided[formula] = max(patience, self.patience), steps
                else:
                    self._known[formula] = proof
        self.doubts += formula not in self._known
        return self._known.get(formula)

    def is_undecided(self, formula: Formula) -> bool:
        return formula in self._undecided and formula not in self._known

    def anew(self, centres: Centres) -> Prover:
        """One that cites nothing, and shares only what this one has settled."""
        other = Prover(self.clock, self.state, centres)
        other._known, other.stuck = self._known, self.stuck
        return other

    @contextmanager
    def limited(self, steps: float) -> Iterator[None]:
        saved, self.steps = self.steps, steps
        try:
            yield
        finally:
            self.steps = saved

    def lemma(self, formula: Formula) -> Lemma | None:
        """An oracle for the kernel. A cited truth is brought in only where it is of use."""
        for cited, is_hurried in self._ways():
            with self.hurried() if is_hurried else nullcontext():
                parts = (*conjuncts(formula), *cited)
                if (proof := self(all_of(parts))) is not None:
                    return Lemma(parts, proof)
        return None

    def _ways(self) -> Iterator[tuple[tuple[Formula, ...], bool]]:
        if self.truths:
            yield (), True
            yield from (((truth,), True) for truth in self.truths)
        yield (), False
        if self.truths:
            yield self.truths, False

    @contextmanager
    def hurried(self) -> Iterator[None]:
        """Within the block, only the cheapest methods are tried, and no outside solver."""
        saved, self.patience = self.patience, HURRIED
        try:
            yield
        finally:
            self.patience = saved

    def _attempt(
        self, formula: Formula, branch: Branch, tableau: Tableau, steps: float
    ) -> Proof | None:
        try:
            with self.clock.allowing(steps):
                return tableau.close(branch)
        except (Stuck, Exhausted):
            pass
        finally:
            self.stuck.setdefault(formula, []).extend(tableau.stuck[:4])
        return None

    def _is_numerical(self, branch: Branch) -> bool:
        """Whether it is about state variables alone, and so many that z3 may be slow."""
        indices = {index for factor in present(branch) for index in factor.generators}
        own = {g.index for g in branch.ring.generators if g.name in self.state}
        degree = max((factor.poly.total_degree() for factor in present(branch)), default=0)
        return indices <= own and len(indices) >= (2 if degree > LOW_DEGREE else 3)

    def _search(self, formula: Formula) -> Proof | None:
        branch, wait, steps = Branch.of(formula), self.patience, self.steps
        self.clock.check(READING * (5 + size(branch)))
        # Each product that is zero doubles the cases, however easy they are.
        products = sum(isinstance(node, Literal) and node.signs == ZERO for node in branch.pending)
        room = max(1, 2**products // USUAL_CASES)

        def attempt(
            budget: int, width: int, *, semidefinite: bool = False, solver: float = 0
        ) -> Proof | None:
            tableau = Tableau(
                self.clock, self.state, self.centres, budget * room, width, semidefinite, solver
            )
            return self._attempt(
                formula, branch, tableau, steps * room * (SQUARES if semidefinite else 1)
            )

        # With numbers for coefficients, sums of squares scale to sizes at which z3 never answers.
        numerical = wait > HURRIED and self._is_numerical(branch)
        dense = numerical and max(len(factor.poly) for factor in present(branch)) >= MANY_TERMS
        if dense and (proof := attempt(int(200 * wait), 0, semidefinite=True)) is not None:
            return proof
        if (proof := attempt(int(150 * wait), 1)) is not None:
            return proof
        if wait <= HURRIED:
            return None
        moves, reduced = eliminate(branch, self.state, reduce=False)
        self.clock.check(CLIMBING * (30 + size(reduced)))
        if not reduced.closed and Cloud(reduced).climb():
            raise Satisfiable
        trusted: Proof | None = None
        suitable, transcendental = suits_solver(reduced), bool(functions_in(reduced))
        if (
            numerical
            and not dense
            and (proof := attempt(int(200 * wait), 1, semidefinite=True)) is not None
        ):
            return proof
        for method in range(1 if wait <= 1 else 4) if suitable else ():
            answer = consult(reduced, self.clock, steps / 3, method).verdict
            if answer == "sat" and not transcendental:
                raise Satisfiable
            if answer != "unknown":
                trusted = (*moves, Solver(method)) if answer == "unsat" else None
                break
        if trusted is not None:
            # It is true, and a proof of our own is worth waiting for.
            steps = max(steps, LEMMA_STEPS)
        if (proof := attempt(int(200 * wait), 3)) is not None:
            return proof
        if (
            not numerical
            and (trusted is not None or wait > 1)
            and (proof := attempt(int(200 * wait), 1, semidefinite=True)) is not None
        ):
            return proof
        if trusted is None and (transcendental or wait > 1) and suitable:
            return attempt(int(100 * wait), 1, solver=steps / 6)
        return trusted
