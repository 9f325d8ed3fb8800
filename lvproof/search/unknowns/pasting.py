"""Writes an open step as a `lemma` that the user could paste, prove and cite."""

from __future__ import annotations

from dataclasses import replace

from lvproof.kernel import claims
from lvproof.kernel.formulas import TRUE, Atom, Formula, Or, all_of, conjuncts, symbols_in
from lvproof.kernel.system import System
from lvproof.language.printer import Unwritable, condition_from_formula, print_block
from lvproof.language.sentences import Sentence

LEAD = "To prove that step by itself, paste this before the block and add `by open_step` to it:"


def without_guards(formula: Formula) -> Formula:
    """Without the parts that only say that a divisor is not 0."""

    def is_a_guard(part: Formula, relation: str) -> bool:
        return isinstance(part, Atom) and part.relation == relation and part.right == 0

    parts = [part for part in conjuncts(formula) if symbols_in(part)]
    kept = [part for part in parts if not is_a_guard(part, "!=")]
    return all_of(
        part.parts[-1]
        if isinstance(part, Or) and all(is_a_guard(case, "=") for case in part.parts[:-1])
        else part
        for part in kept
    )


def news(system: System, premises: Formula) -> Formula:
    """What the block does not itself assume."""
    own = (system.assumptions.possible, system.region.possible, system.has_field.sure)
    stated = {part for formula in own for part in conjuncts(formula)}
    return without_guards(all_of(part for part in conjuncts(premises) if part not in stated))


def lemma(system: System, statement: claims.Statement, more: Formula = TRUE) -> list[Sentence]:
    """Under the block's hypotheses and `more`. None if it would be the block itself."""
    claim, parts = system.claim, conjuncts(more)
    if not symbols_in(more) <= system.declared or (statement == claim.statement and not parts):
        return []
    try:
        assumed = tuple(condition_from_formula(p) for p in parts if system.is_constant(p))
        where = tuple(condition_from_formula(p) for p in parts if not system.is_constant(p))
    except Unwritable:
        return []
    step = replace(
        claim,
        statement=statement,
        assumptions=claim.assumptions + assumed,
        region=claim.region + where,
        constraint=(),
    )
    lines = print_block(step, "open_step", kind="lemma").splitlines()
    return [Sentence(LEAD, details=tuple(map(Sentence, lines)))]
