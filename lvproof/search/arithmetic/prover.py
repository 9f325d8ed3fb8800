"""The oracle that search offers the kernel: it refutes formulas, and remembers the attempts."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress

from lvproof.kernel.algebra.branch import Branch
from lvproof.kernel.algebra.moves import Proof, Solver
from lvproof.kernel.algebra.nodes import ZERO, Literal
from lvproof.kernel.errors import Rejected
from lvproof.kernel.formulas import Atom, Formula, all_of, atoms, conjuncts, symbols_in
from lvproof.kernel.record import Lemma
from lvproof.search.arithmetic.cloud import Cloud, functions_in, present
from lvproof.search.arithmetic.equations import eliminate, forgetting_functions
from lvproof.search.arithmetic.means import Centres
from lvproof.search.arithmetic.solver import consult, suits_solver
from lvproof.search.arithmetic.tableau import Exhausted, Satisfiable, Stuck, Tableau, size
from lvproof.search.arithmetic.witnesses import Witnesses
from lvproof.search.clock import Clock

Parts = tuple[Formula, ...]
HURRIED = 0.4
CORE_STEPS = 40
FEW_PARTS, FEW_NAMES, MOST_DROPPED = 8, 3, 12
USUAL_CASES = 16
LOW_DEGREE = 4
# In a polynomial of this many terms, a change of variable seldom makes the signs plain.
MANY_TERMS = 9
LEMMA_STEPS = 2000
# A semidefinite programme cannot be done in part.
SQUARES = 4
READING, CLIMBING = 0.02, 0.1


def _has_an_equation(formula: Formula) -> bool:
    """One that is more than a guard."""
    return any(a.relation == "=" and len(symbols_in(a)) > 2 for a in atoms(formula))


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
        self.witnesses = Witnesses(clock, state)
        self.truths: tuple[Formula, ...] = ()
        self.stuck: dict[Formula, list[Branch]] = {}
        self._undecided: dict[Formula, tuple[float, float]] = {}
        self._known: dict[Formula, Proof | None] = {}
        self._lemmas: dict[Formula, Lemma] = {}
        self._screened: dict[Formula, bool] = {}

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
        self.doubts += formula not in self._known and self.patience > HURRIED
        return self._known.get(formula)

    def seems_satisfiable(self, formula: Formula) -> bool:
        return self(formula) is None and formula in self._known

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
        if formula not in self._lemmas and not self._has_witness(formula):
            for parts, steps in self._ways(conjuncts(formula)):
                with nullcontext() if steps is None else self.hurried(steps):
                    if (proof := self(all_of(parts))) is not None:
                        self._lemmas[formula] = Lemma(parts, proof)
                        break
        return self._lemmas.get(formula)

    def _has_witness(self, formula: Formula) -> bool:
        if formula not in self._screened:
            self._screened[formula] = self.witnesses.satisfy(formula)
        return self._screened[formula]

    def _ways(self, parts: Parts) -> Iterator[tuple[Parts, float | None]]:
        """Formulas to refute, each with the steps for a hurried try, or None for a full one."""
        core = tuple(part for part in parts[:-1] if not self._is_a_threshold(part)) + parts[-1:]
        if core != parts and not self._is_a_threshold(parts[-1]):
            yield core, CORE_STEPS
        if len(parts) > FEW_PARTS and self.steps > 2 * CORE_STEPS:
            yield parts, CORE_STEPS
            if (
                self._known.get(all_of(parts), ()) is not None
                and (core := self._core(parts)) != parts
            ):
                yield core, self.steps / 2
        if self.truths:
            yield parts, math.inf
            yield from (((*parts, truth), math.inf) for truth in self.truths)
        yield parts, None
        if self.truths:
            yield (*parts, *self.truths), None

    def _core(self, parts: Parts) -> Parts:
        """Without the longer inequalities that the samples show no need of."""
        longer = [p for p in parts[:-1] if len(symbols_in(p)) > FEW_NAMES]
        if any(_has_an_equation(p) and not self._is_a_threshold(p) for p in longer):
            # Samples seldom meet it, so they say nothing of the state.
            longer = list(filter(self._is_a_threshold, longer))
        for part in sorted(longer, key=lambda p: -len(symbols_in(p)))[:MOST_DROPPED]:
            fewer = tuple(other for other in parts if other != part)
            is_order = not _has_an_equation(part) and getattr(part, "relation", "") != "!="
            if is_order and not self._has_witness(all_of(fewer)):
                parts = fewer
        return parts

    def _is_a_threshold(self, part: Formula) -> bool:
        """A condition that ties constants together. Most lemmas need none, and each slows them."""
        names = {symbol.name for symbol in symbols_in(part)}
        is_guard = isinstance(part, Atom) and part.relation == "!="
        return len(names) > 1 and names.isdisjoint(self.state) and not is_guard

    @contextmanager
    def hurried(self, steps: float = math.inf) -> Iterator[None]:
        """Within the block, only the cheapest methods are tried, and no outside solver."""
        with self.patient(HURRIED), self.limited(min(steps, self.steps, HURRIED * LEMMA_STEPS)):
            yield

    @contextmanager
    def patient(self, patience: float) -> Iterator[None]:
        saved, self.patience = self.patience, patience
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
        """Whether it is about state variables and parameters in intervals alone, and so many that
        z3 may be slow."""
        indices = {index for factor in present(branch) for index in factor.generators}
        own = {g.index for g in branch.ring.generators if g.name in self.state}
        ends = Counter(tuple(f.generators) for f in branch.signs if f.poly.total_degree() == 1)
        own |= {i for i in indices if ends[i,] >= 2} if indices & own else set()
        degree = max((factor.poly.total_degree() for factor in present(branch)), default=0)
        return indices <= own and len(indices) >= (2 if degree > LOW_DEGREE else 3)

    def _search(self, formula: Formula) -> Proof | None:
        if self._has_witness(formula):
            raise Satisfiable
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
        forgotten, plain = forgetting_functions(branch)
        if forgotten:
            tableau = Tableau(self.clock, self.state, self.centres, int(150 * wait))
            # A solution without the functions' laws need not be one with them.
            with suppress(Satisfiable, Rejected, Stuck, Exhausted), self.clock.allowing(steps):
                return (*forgotten, *tableau.close(plain))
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
