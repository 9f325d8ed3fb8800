"""Builds sentences from smaller ones. An empty phrase stands for nothing to say."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from lvproof.language.sentences import Math, Sentence

NOTHING = Sentence("")
Item = Sentence | Math | str


def say(template: str, *items: Item, by: str = "") -> Sentence:
    """Put an item at each `{}`. `by` is the key of a classical theorem that is applied."""
    first, *pieces = template.split("{}")
    parts = [_phrase(item) for item in items]
    return Sentence(
        first + "".join(part.text + piece for part, piece in zip(parts, pieces, strict=True)),
        tuple(math for part in parts for math in part.math),
        theorems=(*(key for part in parts for key in part.theorems), *filter(None, [by])),
        asserts=tuple(assertion for part in parts for assertion in part.asserts),
    )


def _phrase(item: Item) -> Sentence:
    if isinstance(item, Sentence):
        return item
    return Sentence(item) if isinstance(item, str) else Sentence("{}", (item,))


def _present(items: Iterable[Item]) -> list[Sentence]:
    return [part for part in map(_phrase, items) if part.text]


def joined(items: Iterable[Item], separator: str = ", ") -> Sentence:
    parts = _present(items)
    return say(separator.join(["{}"] * len(parts)), *parts)


def series(items: Iterable[Item], word: str = "and") -> Sentence:
    """A, B and C."""
    parts = _present(items)
    return joined([joined(parts[:-1]), *parts[-1:]], f" {word} ")


def optional(template: str, item: Item) -> Sentence:
    """The template if the item says anything, and else nothing."""
    return say(template, item) if _phrase(item).text else NOTHING


def sentence(template: str, *items: Item, by: str = "") -> Sentence:
    found = say(template, *items, by=by)
    return replace(found, text=found.text[:1].upper() + found.text[1:])


def paragraph(sentences: Iterable[Sentence]) -> list[Sentence]:
    found = list(sentences)
    return [replace(found[0], opens_paragraph=True), *found[1:]] if found else []


def number(count: int, one: str, many: str) -> str:
    return one if count == 1 else many


def spelled(count: int) -> str:
    words = ("no", "one", "two", "three", "four", "five", "six")
    return words[count] if count < len(words) else str(count)
