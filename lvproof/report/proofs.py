"""From the outline of a proof to its paragraphs, with long certificates sent to the appendix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from sympy import Expr

from lvproof.kernel.derivation import Derivative, Equalities, Step
from lvproof.kernel.formulas import all_of
from lvproof.report import prose
from lvproof.report.document import Display, Heading, Math, Paragraph, Part, Styled, Target, Text
from lvproof.report.notation.derived import Notation
from lvproof.report.prose import fill, joined
from lvproof.report.wording import phrases
from lvproof.report.wording.outline import Item
from lvproof.report.wording.signs import names_first

# In lines of print, roughly.
_LONGEST_REASONS = 14
_LONGEST_PARAGRAPH = 5
_LONGEST_RUN_IN = 9
_SHORTEST_WORTH_CITING = 0.6
_SHORTEST_REASONS_WORTH_CITING = 2.0
_CHARACTERS_IN_A_LINE = 110
_NUMERALS = ("i", "ii", "iii", "iv", "v", "vi")


@dataclass
class Appendix:
    parts: list[Part] = field(default_factory=list)
    _targets: dict[tuple[Paragraph, ...], Target] = field(default_factory=dict)

    def add(self, owner: Target, paragraphs: Sequence[Paragraph]) -> Target:
        key = tuple(paragraphs)
        if key not in self._targets:
            number = len(self._targets) + 1
            self._targets[key] = Target(f"certificate-{number}", "Appendix", f"A.{number}")
            self.parts += [Heading(2, f"For {owner}", self._targets[key]), *paragraphs]
        return self._targets[key]


@dataclass
class Precedents:
    """Where each argument and each derivative was first written out for one model.

    `letters` are the names that its proofs have given to functions.
    """

    arguments: dict[tuple[Text, ...], Target] = field(default_factory=dict)
    derivatives: dict[tuple[Expr, Expr], Target] = field(default_factory=dict)
    letters: dict[Expr, str] = field(default_factory=dict)


@dataclass
class ProofWriter:
    owner: Target
    notation: Notation
    appendix: Appendix
    earlier: Precedents

    def paragraphs(self, items: Sequence[Item]) -> list[Paragraph]:
        """Prose for a calculation, and numbered steps for an argument that has parts."""
        if not any(item.parts for item in items):
            return [Paragraph(text) for text in _run_on([self._text(i, whole=True) for i in items])]
        steps = self._steps(items, "")
        return steps if len(steps) > 1 else [Paragraph(steps[0].text)]

    def _steps(self, items: Sequence[Item], prefix: str) -> list[Paragraph]:
        found: list[Paragraph] = []
        waiting: list[Text] = []
        depth, number = prefix.count(".") + 1, 0

        def add(*texts: Text) -> None:
            nonlocal number
            for text in (*_run_on(waiting), *texts):
                number += 1
                found.append(Paragraph(text, f"{prefix}{number}", depth))
            waiting.clear()

        last_cited: tuple[Item, Target] | None = None
        for item in items:
            place = self._precedent(item) if item.parts else None
            before, last_cited = last_cited, None
            if place is not None:
                if before and before[1] == place and (both := _kept_together(before[0], item)):
                    item = both
                    waiting.pop()
                waiting.append(self._text(item, aside=self._as_in(place)))
                last_cited = item, place
            elif not item.parts:
                waiting.append(self._text(item))
            elif self._runs_in(item):
                add(self._run_in(item))
            else:
                add(
                    joined(
                        [self._text(item), ("We check its hypotheses.",) * bool(item.theorem)], " "
                    )
                )
                found += self._steps(item.parts, f"{prefix}{number}.")
        add()
        return found

    def _precedent(self, item: Item) -> Target | None:
        """Where it was proved before, in the very same words."""
        whole = tuple(self._in_full(item))
        if whole not in self.earlier.arguments or sum(map(_length, whole)) < _SHORTEST_WORTH_CITING:
            self.earlier.arguments.setdefault(whole, self.owner)
            return None
        return self.earlier.arguments[whole]

    def _as_in(self, place: Target) -> Text:
        return ("as above",) if place == self.owner else fill("as in {}", (place,))

    def _in_full(self, item: Item) -> Iterator[Text]:
        yield self._sentences([item.sentence, *item.reasons])
        for part in item.parts:
            yield from self._in_full(part)

    def _runs_in(self, item: Item) -> bool:
        is_flat = not any(part.parts for part in item.parts) and len(item.parts) <= len(_NUMERALS)
        return is_flat and sum(map(_length, self._in_full(item))) <= _LONGEST_RUN_IN

    def _run_in(self, item: Item) -> Text:
        """A short argument as one paragraph, with a numeral for each hypothesis of a theorem."""
        opening = self._text(item)
        checks: list[Text] = []
        for part, before in zip(item.parts, [None, *item.parts], strict=False):
            continues = before is not None and phrases.calculation(before.sentence) is not None
            checks.append(joined([checks.pop() if continues else (), self._text(part)], " "))
        if item.theorem and len(checks) > 1:
            numbered = zip(_NUMERALS, checks, strict=False)
            checks = [joined([(f"({numeral})\u00a0",), check]) for numeral, check in numbered]
            checks.insert(0, ("Its hypotheses hold:",))
        elif item.theorem:
            checks[0] = joined([("Its hypothesis holds:",), _uncapitalised(checks[0])], " ")
        elif not any(word in item.sentence.text for word in ("Suppose", "case")):
            checks[0] = joined([("Indeed,",), _uncapitalised(checks[0])], " ")
        return joined([opening, *checks], " ")

    def _text(self, item: Item, *, whole: bool = False, aside: Text = ()) -> Text:
        worked = phrases.calculation(item.sentence)
        if worked is not None and (short := self._derivative(*worked)) and not whole:
            return short
        clauses = [aside]
        if item.theorem and item.theorem not in item.sentence.text:
            clauses.insert(0, ("by ", Styled("emphasis", item.theorem)))
        step, reasons = item.sentence, self._sentences(item.reasons)
        if _length(reasons) > _SHORTEST_REASONS_WORTH_CITING:
            key = prose.sentence(step, self.notation), reasons
            if key in self.earlier.arguments and not whole:
                clauses, reasons = [*clauses, self._as_in(self.earlier.arguments[key])], ()
                step = replace(step, text=step.text.replace("We claim that", "Then"))
            self.earlier.arguments.setdefault(key, self.owner)
        said = prose.sentence(replace(step, text=step.text.removesuffix(".")), self.notation)
        said = joined([joined([said, *clauses], ", "), ("." * step.text.endswith("."),)])
        if _length(reasons) > _LONGEST_REASONS:
            place = self.appendix.add(self.owner, [Paragraph(said), Paragraph(reasons)])
            reasons = fill("The calculation is in {}.", (place,))
        return joined([said, reasons], " ")

    def _derivative(self, operand: Expr, value: Expr) -> Text:
        """Its value alone, if it has been worked out before or is of one variable's logarithm."""
        result = prose.derived(Equalities((Derivative(operand), value)), self.notation)
        if len(operand.free_symbols) == 1 and operand.count_ops() <= 2:
            return fill("The equations give {}.", result)
        if (operand, value) in self.earlier.derivatives:
            return fill(
                "We have {}, {}.", result, self._as_in(self.earlier.derivatives[operand, value])
            )
        self.earlier.derivatives[operand, value] = self.owner
        return ()

    def _sentences(self, steps: Sequence[Step]) -> Text:
        return joined((prose.sentence(step, self.notation) for step in steps), " ")


def _kept_together(first: Item, second: Item) -> Item | None:
    """One assertion for two conditions that hold at all times by the same theorem."""
    facts = [phrases.kept_facts(item.sentence) for item in (first, second)]
    if not all(facts) or first.theorem != second.theorem:
        return None
    return replace(first, sentence=Step(phrases.KEPT, (names_first(all_of(facts[0] + facts[1])),)))


def _uncapitalised(text: Text) -> Text:
    first, *rest = text
    return (first[:1].lower() + first[1:], *rest) if isinstance(first, str) else text


def _run_on(texts: Sequence[Text]) -> list[Text]:
    """Sentences gathered into paragraphs. What follows a display, or refers back, starts none."""
    found: list[Text] = []
    for text in texts:
        refers_back = isinstance(text[0], str) and text[0].startswith("This ")
        follows_on = refers_back or (bool(found) and isinstance(found[-1][-1], Display))
        if found and (follows_on or _length(found[-1]) + _length(text) / 2 <= _LONGEST_PARAGRAPH):
            found[-1] = joined([found[-1], text], " ")
        else:
            found.append(text)
    return found


def _length(text: Text) -> float:
    lines = sum(len(item.lines) + 0.5 for item in text if isinstance(item, Display))
    running = (item.tex if isinstance(item, Math) else item for item in text)
    return lines + sum(len(r) for r in running if isinstance(r, str)) / _CHARACTERS_IN_A_LINE
