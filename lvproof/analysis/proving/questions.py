"""A statement that looks true, and how it is put to the prover."""

from __future__ import annotations

import re
import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

import sympy
from sympy import Expr, Symbol

from lvproof.analysis.algebra.names import Glossary
from lvproof.analysis.algebra.signs import equations_in
from lvproof.analysis.proving.rereading import WrittenModel
from lvproof.kernel.certificate import Certificate
from lvproof.kernel.claims import Claim, Equilibria, Equilibrium, Model, Point, Statement
from lvproof.kernel.codec import decode
from lvproof.kernel.formulas import (
    TRUE,
    Formula,
    all_of,
    both,
    conjuncts,
    symbols_in,
)
from lvproof.kernel.system import Vector
from lvproof.kernel.terms import Binary, Number, Term
from lvproof.language import Block, Definition, InputError, Section
from lvproof.language.printer import (
    print_block,
    print_model,
    print_statement,
    term_from_expr,
)
from lvproof.search.decide import decide
from lvproof.search.outcome import Outcome
from lvproof.verification.shelf import Shelf

Topic = Literal[
    "equilibria",
    "number",
    "linearisation",
    "type",
    "count",
    "bifurcation",
    "invariant",
    "bound",
    "function",
    "stability",
    "fate",
]
UNREADABLE = 0
_ZERO = Number(Fraction(0))
_NO_MODEL, _AS_ASKED = Model((), (), ()), Equilibrium(())
# Enough for linear algebra, and too little for search to hold up the rest of a batch.
_SECONDS_IN_A_BATCH = 0.0
# By ID, the blocks that a proof may cite, with their certificates.
Lemmas = dict[str, tuple[Block, dict[str, Any]]]


@dataclass(frozen=True)
class Question:
    """`statement`, for the parameters and `indices` that satisfy `when`, on the states `on`.

    `words` say it briefly, and `about` is the label of its equilibrium, if it has one. If it is
    not proved, the weaker questions `otherwise` are asked. A `long_shot` gets less time, and
    nothing is said if it fails. `definition` is the part of `when` that the label implies.

    The proof may cite the questions `by`, and so waits for them. If it is found, the stronger
    questions `then` are asked. If `at_rest`, the indices are the coordinates of an equilibrium.
    A count is of the roots of the entry with the label `counted`.
    """

    topic: Topic
    statement: Statement
    name: str = field(compare=False)
    words: str = field(compare=False)
    when: Formula = TRUE
    on: Formula = TRUE
    indices: tuple[Symbol, ...] = ()
    about: str = ""
    hints: tuple[Expr, ...] = field(default=(), compare=False)
    otherwise: tuple[Question, ...] = field(default=(), compare=False)
    long_shot: bool = field(default=False, compare=False)
    definition: Formula = field(default=TRUE, compare=False)
    by: tuple[Question, ...] = field(default=(), compare=False)
    then: tuple[Question, ...] = field(default=(), compare=False)
    at_rest: bool = field(default=False, compare=False)
    counted: str = field(default="", compare=False)

    def __hash__(self) -> int:
        # The statement is left out, because hashing a long one is slow.
        return hash((self.topic, self.about, self.when, self.on))

    @property
    def caption(self) -> str:
        return f"{self.about}: {self.words}" if self.about else self.words

    @property
    def condition(self) -> Formula:
        """What `when` asks beyond the definition of the equilibrium."""
        known = conjuncts(self.definition)
        return all_of(part for part in conjuncts(self.when) if part not in known)

    def in_full(self, names: Glossary) -> str:
        on = f" on {names.describe(self.on)}" if self.on != TRUE else ""
        when = f" if {names.describe(self.condition)}" if self.condition != TRUE else ""
        return self.caption + on + when


@dataclass(frozen=True)
class Guesses:
    """What a step would like to have proved, and the `names` in which it would say so."""

    questions: tuple[Question, ...] = ()
    names: Glossary | None = None


def as_long_shot(question: Question) -> Question:
    return replace(question, long_shot=True, otherwise=tuple(map(as_long_shot, question.otherwise)))


def _coordinate(value: Expr) -> Term:
    """As `term_from_expr`, but quicker for the thousands of fractions of a community."""
    if value is sympy.S.Zero:
        return _ZERO
    if isinstance(value, sympy.Rational) and value.p > 0 and value.q > 1:
        return Binary("/", Number(Fraction(value.p)), Number(Fraction(value.q)))
    return term_from_expr(value)


def point_of(vector: Vector) -> Point:
    return tuple(map(_coordinate, vector))


def model_text(section: Section) -> str:
    return print_model(
        section.model,
        section.name,
        section.caption,
        section.definitions,
        defaults=section.defaults,
        starts=section.starts,
        notes=section.notes,
        infections=section.infections,
    )


def with_names(section: Section, added: Iterable[Definition]) -> Section:
    return replace(section, definitions=(*section.definitions, *added))


def written(section: Section, names: Glossary | None = None) -> WrittenModel:
    names = names or Glossary()
    return WrittenModel(section.name, model_text(with_names(section, names.definitions())), names)


def block_text(model: WrittenModel, question: Question, rests_on: Iterable[str] = ()) -> str:
    claim, definitions = _claim(model, question), model.section.definitions
    hints = (term_from_expr(model.names.in_terms(hint)) for hint in question.hints)
    given = tuple(index.name for index in question.indices) if question.at_rest else ()
    return print_block(
        claim,
        "asked",
        question.caption,
        hints,
        definitions=definitions,
        rests_on=rests_on,
        given=given,
    )


def _claim(model: WrittenModel, question: Question) -> Claim:
    names, when, own = model.names, question.when, question.indices
    if question.at_rest:
        when, own = all_of(part for part in conjuncts(when) if not equations_in(part)), ()
    if names.levels:
        said = re.findall(r"\w+", print_statement(question.statement))
        used = {x.name for x in symbols_in(both(when, question.on))}.union(said)
        used.update(x.name for name in names.needed(used) for x in name.value.free_symbols)
        if any(level.name in used for level in names.levels):
            when, own = both(names.about_levels, when), (*names.levels, *own)
    return Claim(
        model.section.model,
        question.statement,
        tuple(index.name for index in own),
        names.conditions(when),
        names.conditions(question.on),
    )


def answer(
    model: WrittenModel,
    question: Question,
    seconds: float,
    explain: bool,
    lemmas: Lemmas | None = None,
) -> tuple[Block, Outcome] | None:
    """Decide the block as it reads back from text, so that `verify` sees just what was proved.

    None if the text is past the limits of the language. The list of a community's equilibria may
    be, and is still decided; its block then has the line `UNREADABLE`.
    """
    try:
        section = model.section
    except InputError:
        return None
    text = block_text(model, question)
    try:
        block = model.block(text)
    except InputError:
        if not isinstance(question.statement, Equilibria):
            return None
        claim = _claim(model, question)
        block = Block("asked", "claim", question.caption, claim, (), UNREADABLE, text)
    lemmas = lemmas or {}
    shelf = Shelf({name: (lemma.claim, proof) for name, (lemma, proof) in lemmas.items()})
    outcome = decide(block.claim, block.hints, seconds=seconds, refute=False, earlier=dict(shelf))
    if lemmas and outcome.certificate is not None:
        cites = decode(outcome.certificate, Certificate).cites
        block = replace(block, rests_on=tuple(dict.fromkeys(citation.id for citation in cites)))
        text = block_text(model, question, block.rests_on)
    if explain and outcome.certificate is not None:
        from lvproof.exposition import explained

        cited = [replace(lemmas[name][0], id=name) for name in block.rests_on]
        outcome = explained(outcome, block, section.definitions, cited, shelf)
    # The receiver has the model and the question, and need not be sent copies with each answer.
    said = _AS_ASKED if block.claim.statement == question.statement else block.claim.statement
    sent = replace(block.claim, model=_NO_MODEL, statement=said)
    return replace(block, text=text, claim=sent), outcome


def restored(block: Block, model: WrittenModel, question: Question) -> Block:
    """With the parts that `answer` left out."""
    said = question.statement if block.claim.statement == _AS_ASKED else block.claim.statement
    return replace(block, claim=replace(block.claim, model=model.section.model, statement=said))


def answer_batch(
    model: WrittenModel, questions: Sequence[Question], explain: bool
) -> list[tuple[tuple[Block, Outcome] | None, float]]:
    """Questions about a numerical community, each with the seconds that it took."""
    answers = []
    for question in questions:
        began = time.monotonic()
        result = answer(model, question, _SECONDS_IN_A_BATCH, explain)
        answers.append((result, time.monotonic() - began))
    return answers
