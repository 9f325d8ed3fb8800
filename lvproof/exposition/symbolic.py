"""Opens a proof that uses nothing of an equilibrium's closed form but signs and equations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sympy import Symbol

from lvproof.exposition.algebra.signs import signed
from lvproof.exposition.setting import Setting
from lvproof.exposition.wording.notation import equal
from lvproof.exposition.wording.phrases import joined, number, optional, say, sentence, series
from lvproof.kernel import claims
from lvproof.kernel.formulas import Atom, at, both, compare, conjuncts, symbols_in
from lvproof.kernel.proving import Symbolic
from lvproof.kernel.system import System
from lvproof.kernel.terms import Abbreviation, Name
from lvproof.language.sentences import Sentence
from lvproof.language.source import Block, Definition
from lvproof.language.walking import subterms
from lvproof.search.flows.nearby.symbolic import renamed


def in_names(
    block: Block, definitions: Sequence[Definition], rule: Symbolic, general: System
) -> tuple[Block, tuple[Definition, ...]]:
    """The block and the `let`s, with the names as parameters."""
    statement = block.claim.statement
    if not isinstance(statement, claims.Stability):
        return block, tuple(definitions)
    others = tuple(d for d in definitions if d.name not in rule.names)
    hints, assumptions, others = renamed(
        (block.hints, block.claim.assumptions, others), statement, rule.names
    )
    return replace(
        block, claim=replace(general.claim, assumptions=assumptions), hints=hints
    ), others


def opening(setting: Setting, rule: Symbolic) -> list[Sentence]:
    """`setting` is that of the block as written."""
    system, given = setting.system, setting.system.assumptions.possible
    written = getattr(setting.block.claim.statement, "point", ())
    named = [
        p if isinstance(p, Abbreviation) and p.name == name else Abbreviation(name, (), p)
        for name, p in zip(rule.names, written, strict=True)
        if name
    ]
    values = {name: system.meaning.value(name).expression for name in named}
    kept = {str(getattr(part, "left", "")) for part in conjuncts(rule.kept)}
    positive = [
        n for n in named if n.name in kept and setting.follows(given, compare(values[n], ">"))
    ]
    hidden = [n for n in positive if compare(values[n], ">") not in conjuncts(given)]
    reasons = [
        signed(setting, given, setting.naming.kept(n.body), ">", n)
        for n in _firsts(setting, hidden)
    ]
    return [
        optional("Write {}.", series(equal(n, n.body) for n in named if n not in written)),
        optional("We have {}.", joined(reasons, "; ")),
        sentence(
            "{} {} positive{}. Of the closed forms we need no more, but that they solve the "
            "equations.",
            "So" if reasons else "Here",
            say(
                "{} {}", series(Name(n.name) for n in positive), number(len(positive), "is", "are")
            ),
            optional(", and {}", joined(_conditions(setting, rule, named), "; ")),
        ),
    ]


def _conditions(
    setting: Setting, rule: Symbolic, named: Sequence[Abbreviation]
) -> Iterator[Sentence]:
    """What is kept of the names, beyond their signs."""
    given, value = setting.system.assumptions.possible, setting.system.meaning.value
    stand_ins = {Symbol(n.name): setting.notation.stand_in(n, value(n).expression) for n in named}
    for part in conjuncts(rule.kept):
        if (
            isinstance(part, Atom)
            and not part.left.is_Symbol
            and symbols_in(part) & stand_ins.keys()
        ):
            gap = at(part.difference, stand_ins)
            yield signed(
                setting, given, setting.notation.value(gap), part.relation, setting.term(gap)
            )


def _firsts(setting: Setting, names: Sequence[Abbreviation]) -> list[Abbreviation]:
    """Those whose sign is not plain from the signs of the parameters and of the others."""
    known, found = setting.plain(setting.system.assumptions.possible), []
    for name in sorted(names, key=lambda n: sum(1 for _ in subterms(n))):
        positive = compare(setting.system.meaning.value(name).expression, ">")
        found += [name] * (not setting.is_evident(known, positive))
        known = both(known, positive)
    return found
