"""From the outline of a proof to its paragraphs, with long certificates sent to the appendix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from lvproof.kernel.derivation import Step
from lvproof.report import prose
from lvproof.report.document import Display, Heading, Math, Paragraph, Part, Styled, Target, Text
from lvproof.report.notation.derived import Notation
from lvproof.report.outline import Item
from lvproof.report.prose import fill, joined

# In lines of print, roughly.
_LONGEST_REASONS = 14
_LONGEST_RUN_ON = 5
_SHORTEST_WORTH_CITING = 2
_CHARACTERS_IN_A_LINE = 110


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
class ProofWriter:
    """`earlier` has the arguments already given for this model, and where each was."""

    owner: Target
    notation: Notation
    appendix: Appendix
    earlier: dict[tuple[Text, ...], tuple[Target, str]]

    def paragraphs(self, items: Sequence[Item]) -> list[Paragraph]:
        """Prose for a calculation, and numbered steps for an argument that has parts."""
        if any(item.parts for item in items):
            return list(self._steps(items, ""))
        found: list[Text] = []
        for text in map(self._text, items):
            if found and max(_length(found[-1]), _length(text)) <= _LONGEST_RUN_ON:
                found[-1] = joined([found[-1], text], " ")
            else:
                found.append(text)
        return [Paragraph(text) for text in found]

    def _steps(self, items: Sequence[Item], prefix: str) -> Iterator[Paragraph]:
        depth = prefix.count(".") + 1
        for number, group in enumerate(_routine_together(items), 1):
            label, item = f"{prefix}{number}", group[0]
            text = joined(map(self._text, group), " ")
            if not item.parts:
                yield Paragraph(text, label, depth)
                continue
            whole = tuple(self._all_text(item))
            place, step = self.earlier.setdefault(whole, (self.owner, label))
            repeated = (place, step) != (self.owner, label)
            if repeated and len(whole) > _SHORTEST_WORTH_CITING:
                where = () if place == self.owner else fill(" of {}", (place,))
                cited = fill(f"The argument is that of step {step}{{}}.", where)
                yield Paragraph(joined([text, cited], " "), label, depth)
            else:
                checked = ("Its hypotheses are checked:",) if item.theorem else ()
                yield Paragraph(joined([text, checked], " "), label, depth)
                yield from self._steps(item.parts, f"{label}.")

    def _all_text(self, item: Item) -> Iterator[Text]:
        yield self._sentences(item.sentences + item.reasons)
        for part in item.parts:
            yield from self._all_text(part)

    def _text(self, item: Item) -> Text:
        said = self._sentences(item.sentences)
        named = "".join(step.text for step in item.sentences)
        if item.theorem and item.theorem not in named:
            said = joined([said, ("This is by ", Styled("emphasis", item.theorem), ".")], " ")
        reasons = self._sentences(item.reasons)
        if _length(reasons) > _LONGEST_REASONS:
            place = self.appendix.add(self.owner, [Paragraph(said), Paragraph(reasons)])
            reasons = fill("The calculation is in {}.", (place,))
        return joined([said, reasons], " ")

    def _sentences(self, steps: Sequence[Step]) -> Text:
        return joined(
            (
                joined([prose.sentence(s, self.notation), self._sentences(s.details)], " ")
                for s in steps
            ),
            " ",
        )


def _routine_together(items: Sequence[Item]) -> list[list[Item]]:
    groups: list[list[Item]] = []
    for item in items:
        if item.routine and groups and groups[-1][-1].routine:
            groups[-1].append(item)
        else:
            groups.append([item])
    return groups


def _length(text: Text) -> float:
    lines = sum(len(item.lines) + 0.5 for item in text if isinstance(item, Display))
    running = (item.tex if isinstance(item, Math) else item for item in text)
    return lines + sum(len(r) for r in running if isinstance(r, str)) / _CHARACTERS_IN_A_LINE
