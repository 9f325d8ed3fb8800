"""A weighted total of the variables that cannot stay above a level, and so a region that
absorbs."""

from __future__ import annotations

from collections.abc import Sequence

import sympy
from sympy import Expr, S, Symbol

from lvproof.analysis.algebra.signs import Reasoner, size
from lvproof.analysis.model.scope import Scope
from lvproof.analysis.proving.questions import Guesses, Question
from lvproof.kernel import claims
from lvproof.kernel.algebra.opaque import tidy
from lvproof.kernel.formulas import TRUE, Atom, all_of, at, atoms, both, compare
from lvproof.language.printer import print_expr
from lvproof.search.flows.expressions import summands

READABLE_BOUND = 120
_SHORT_BOUND = 6
Weights = dict[Symbol, Expr]


def bounded(scope: Scope, *hints: Expr) -> Question:
    statement, words = claims.Behaviour("bounded"), "every solution is bounded"
    return Question("bound", statement, "bounded", words, on=scope.on, hints=hints)


def absorbing_region(scope: Scope) -> Guesses:
    reasoner = scope.reasoner()
    variables = reasoner.system.variables
    if scope.totals or len(scope.non_negative(reasoner)) < len(variables):
        return Guesses()
    given, plain = scope.region(reasoner.system), sympy.Add(*variables)
    edges = (at(atom.difference, dict.fromkeys(variables, S.Zero)) for atom in atoms(given))
    if reasoner.knows(given, compare(plain, "<=", sympy.Add(*(1 + edge**2 for edge in edges)))):
        return Guesses()
    orthant, system = all_of(compare(x, ">=") for x in variables), reasoner.system
    for x, rate in system.place(system.field).items():
        if not reasoner.knows(both(orthant, system.exists, compare(x, "=")), compare(rate, ">=")):
            return Guesses()
    budget = _Budget(scope, reasoner)
    with reasoner.trial.prover.hurried():
        options = (dict.fromkeys(variables, S.One), budget.weights())
        found = next(((w, top) for w in options if (top := budget.ceiling(w)) is not None), None)
    if found is None or size(found[1]) > READABLE_BOUND:
        return Guesses()
    names, ceiling = scope.names, found[1]
    total = sympy.Add(*(names.shortened(weight) * x for x, weight in found[0].items()))
    region = both(given, Atom(total, "<=", ceiling))
    shown = names.shortened(ceiling)
    if size(shown) > _SHORT_BOUND and ceiling.free_symbols:
        names, shown = names.naming(reasoner, ceiling, "M", "B", "M_max")
    slack = Symbol(names.fresh("epsilon", "delta"))
    kept = claims.Invariant(names.condition(region))
    entered = claims.Eventually(names.condition(Atom(total, "<", shown + slack)))
    text = " + ".join(print_expr(names.shortened(w) * x) for x, w in found[0].items())
    top = print_expr(shown)
    questions = (
        bounded(scope, total),
        Question("bound", kept, "trapping_region", f"{text} <= {top} is invariant", on=scope.on),
        Question(
            "bound",
            entered,
            "absorbing_region",
            f"lim sup ({text}) <= {top}",
            compare(slack, ">"),
            scope.on,
            (slack,),
            hints=(total,),
            definition=compare(slack, ">"),
            long_shot=True,
        ),
    )
    return Guesses(questions, names)


class _Budget:
    """The rates term by term. Each term is taken to have the sign of its coefficient."""

    def __init__(self, scope: Scope, reasoner: Reasoner) -> None:
        self.reasoner, self.region = reasoner, scope.region(reasoner.system)
        system = reasoner.system
        self.terms = {x: summands(system, f) for x, f in system.place(system.field).items()}

    def _is(self, expression: Expr, relation: str) -> bool:
        return self.reasoner.knows(TRUE, compare(tidy(expression), relation))  # type: ignore[arg-type]

    def _is_saturating(self, part: Expr) -> bool:
        return part == 1 or self.reasoner.knows(self.region, compare(part, "<=", 1))

    def _least(self, values: Sequence[Expr]) -> Expr:
        """A positive constant that is at most each of these."""
        values = list(dict.fromkeys(values))
        pieces = (piece for value in values for piece in sympy.Add.make_args(value))
        for guess in dict.fromkeys([*values, *pieces, *self.reasoner.system.parameters]):
            if self._is(guess, ">") and all(self._is(value - guess, ">=") for value in values):
                return guess
        return 1 / sympy.Add(*(1 / value for value in values))

    def weights(self) -> Weights:
        """Each variable weighs so little that its gains are paid for by another's losses."""
        found: Weights = {}

        def weigh(x: Symbol, waiting: frozenset[Symbol]) -> Expr:
            limits = []
            for part, gain in self.terms[x].items() if x not in found else ():
                if part != x and self._is(gain, ">") and not self._is_saturating(part):
                    losses = {y: -own.get(part, S.Zero) for y, own in self.terms.items()}
                    takers = sum(self._is(loss, "<") for loss in losses.values())
                    payers = (y for y in losses if y not in waiting and self._is(losses[y], ">"))
                    if (payer := next(payers, None)) is not None:
                        share = losses[payer] / gain / (takers + part.is_Symbol)
                        limits.append(tidy(weigh(payer, waiting | {payer}) * share))
            return found.setdefault(x, tidy(self._least(limits)) if limits else S.One)

        return {x: weigh(x, frozenset({x})) for x in self.terms}

    def ceiling(self, weights: Weights) -> Expr | None:
        """M, if the total W seems to have W′ ≤ δ·(M − W)."""
        rate: dict[Expr, Expr] = {}
        for x, terms in self.terms.items():
            for part, coefficient in terms.items():
                rate[part] = tidy(rate.get(part, S.Zero) + weights[x] * coefficient)
        linear = {x: rate.pop(x, S.Zero) for x in weights}
        growing = [x for x in weights if not self._is(linear[x], "<")]
        gains = [part for part, coefficient in rate.items() if not self._is(coefficient, "<=")]
        if not all(self._is(rate.get(x**2, S.Zero), "<") for x in growing):
            return None
        if not all(self._is(rate[part], ">=") and self._is_saturating(part) for part in gains):
            return None
        decays = [tidy(-linear[x] / weights[x]) for x in weights if x not in growing]
        own = [tidy(linear[x] / weights[x]) for x in growing if self._is(linear[x], ">")]
        decay = self._least(decays or own[:1] or [S.One])
        peaks = ((linear[x] + decay * weights[x]) ** 2 / (-4 * rate[x**2]) for x in growing)
        supply = sympy.Add(*(rate[part] for part in gains), *peaks)
        return tidy(supply / decay) if supply != 0 else None
