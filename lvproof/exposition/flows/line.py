"""One equation: the sign of the rate says where a solution goes."""

from __future__ import annotations

from sympy import Expr

from lvproof.exposition.algebra.rates import rate_sign
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.phrases import joined, say, sentence
from lvproof.kernel import claims, terms
from lvproof.kernel.formulas import FALSE, Atom, both, closure, compare, conjuncts, either
from lvproof.kernel.system import partial
from lvproof.kernel.terms import Relation
from lvproof.language.sentences import Sentence


def _target(setting: Setting) -> Expr | None:
    statement, (x,) = setting.block.claim.statement, setting.system.variables
    if isinstance(statement, claims.Stability) and statement.kind == "globally stable":
        return setting.naming.kept(statement.point[0])
    if isinstance(statement, claims.Limit) and not isinstance(statement.value, str):
        is_own = statement.expression == terms.Name(x.name)
        return setting.naming.kept(statement.value) if is_own else None
    return None


def phase_line(setting: Setting) -> list[Sentence]:
    """Empty unless the region is an interval, on all of which the field points to the limit.

    An author who has given a function or a lemma gets the proof that uses it.
    """
    system = setting.system
    is_directed = setting.block.hints or setting.block.rests_on
    if is_directed or len(system.variables) > 1 or (target := _target(setting)) is None:
        return []
    (x,), given, region = system.variables, system.assumptions.possible, system.region.possible
    rate, limit = system.rate(x), setting.notation.value(target)
    is_interval = all(
        isinstance(part, Atom)
        and part.relation != "!="
        and system.is_constant(partial(part.difference, x))
        for part in conjuncts(region)
    )
    reached = both(given, either(region, at_limit := compare(x, "=", limit)))
    if not (
        is_interval
        and setting.follows(
            both(given, at_limit), both(closure(region, system.state), compare(rate, "="))
        )
        and setting.follows(reached, system.lipschitz)
    ):
        return []
    sides: tuple[tuple[Relation, Relation], ...] = (("<", ">"), (">", "<"))
    reasons = []
    for side, sign in sides:
        known = both(given, region, where := compare(x, side, limit))
        if not setting.follows(known, FALSE):
            if not setting.follows(known, compare(rate, sign)):
                return []
            told = rate_sign(setting.quiet_about(where), known, x, setting.term(x), sign)[0]
            shown = setting.notation.condition(compare(x, side, target))
            reasons.append(say("where {}, {}", shown, told))
    is_stability = isinstance(setting.block.claim.statement, claims.Stability)
    return [
        sentence("In the region, {}.", joined(reasons, "; and ")),
        sentence("The rate is 0 at {}.", setting.notation.condition(compare(x, "=", target))),
        sentence(
            "So every solution tends monotonically to that point{}.",
            ", which is therefore stable too" * is_stability,
            by="phase line",
        ),
    ] * bool(reasons)
