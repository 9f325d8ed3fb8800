"""A statement that looks true, and how it is put to the prover."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Literal

import sympy
from sympy import Expr, Symbol

from lvproof.analysis.proving.rereading import WrittenModel
from lvproof.kernel.claims import Claim, Equilibria, Equilibrium, Model, Point, Statement
from lvproof.kernel.formulas import TRUE, Atom, Formula, all_of, conjuncts, map_atoms
from lvproof.kernel.system import Vector
from lvproof.kernel.terms import Binary, Condition, Number, Relation, Term
from lvproof.language import Block, InputError, Section
from lvproof.language.printer import (
    condition_from_formula,
    print_block,
    print_formula,
    print_model,
    term_from_expr,
)
from lvproof.search.decide import decide
from lvproof.search.outcome import Outcome

Topic = Literal["equilibria", "linearisation", "type", "invariant", "function", "stability", "fate"]
UNREADABLE = 0
_ZERO = Number(Fraction(0))
_NO_MODEL, _AS_ASKED = Model((), (), ()), Equilibrium(())
# Enough for linear algebra, and too little for search to hold up the rest of a batch.
_SECONDS_IN_A_BATCH = 0.0
_MIRRORED: dict[Relation, Relation] = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class Question:
    """`statement`, for the parameters and `indices` that satisfy `when`, on the states `on`.

    `words` say it briefly, and `about` is the label of its equilibrium, if it has one. If it is
    not proved, the weaker questions `otherwise` are asked. A `long_shot` gets less time, and
    nothing is said if it fails. `definition` is the part of `when` that the label implies.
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

    def __hash__(self) -> int:
        # The statement is left out, because hashing a long one is slow.
        return hash((self.topic, self.about, self.when, self.on))

    @property
    def caption(self) -> str:
        return f"{self.about}: {self.words}" if self.about else self.words

    @property
    def in_full(self) -> str:
        known = conjuncts(self.definition)
        rest = all_of(part for part in conjuncts(self.when) if part not in known)
        when = f" if {describe(rest)}" if rest != TRUE else ""
        return self.caption + (f" on {describe(self.on)}" if self.on != TRUE else "") + when


def as_long_shot(question: Question) -> Question:
    return replace(question, long_shot=True, otherwise=tuple(map(as_long_shot, question.otherwise)))


def sides(polynomial: Expr) -> tuple[Expr, Expr]:
    """The terms that are added, and those that are taken away."""
    terms = sympy.Add.make_args(polynomial)
    taken = [term for term in terms if term.as_coeff_Mul()[0] < 0]
    return sympy.Add(*(term for term in terms if term not in taken)), -sympy.Add(*taken)


def _balanced(atom: Atom) -> Formula:
    if atom.right != 0:
        return atom
    left, right = sides(atom.left)
    relation = atom.relation
    if not left.free_symbols:
        left, right, relation = right, left, _MIRRORED.get(relation, relation)
    scale, rest = left.as_coeff_Mul()
    if right.is_Rational and rest.is_Symbol:
        left, right = rest, right / scale
    return Atom(left, relation, right)


def balanced(formula: Formula) -> Formula:
    """With terms moved across each comparison, so that none has a minus sign."""
    return map_atoms(formula, _balanced)


def describe(formula: Formula) -> str:
    """As one would write it: `a*g < b*f` for a·g − b·f < 0."""
    return ", ".join(print_formula(part) for part in conjuncts(balanced(formula)))


def condition_of(formula: Formula) -> Condition:
    return condition_from_formula(balanced(formula))


def conditions_of(formula: Formula) -> tuple[Condition, ...]:
    return tuple(map(condition_of, conjuncts(formula)))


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


def written(section: Section) -> WrittenModel:
    return WrittenModel(section.name, model_text(section))


def answer(
    model: WrittenModel, question: Question, seconds: float, explain: bool
) -> tuple[Block, Outcome] | None:
    """Decide the block as it reads back from text, so that `verify` sees just what was proved.

    None if the text is past the limits of the language. The list of a community's equilibria may
    be, and is still decided; its block then has the line `UNREADABLE`.
    """
    try:
        section = model.section
    except InputError:
        return None
    claim = Claim(
        section.model,
        question.statement,
        tuple(index.name for index in question.indices),
        conditions_of(question.when),
        conditions_of(question.on),
    )
    hints = map(term_from_expr, question.hints)
    text = print_block(claim, "asked", question.caption, hints, definitions=section.definitions)
    try:
        block = model.block(text)
    except InputError:
        if not isinstance(claim.statement, Equilibria):
            return None
        block = Block("asked", "claim", question.caption, claim, (), UNREADABLE, text)
    outcome = decide(block.claim, block.hints, seconds=seconds, refute=False)
    if explain and outcome.certificate is not None:
        from lvproof.exposition import explained

        outcome = explained(outcome, block, section.definitions)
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
