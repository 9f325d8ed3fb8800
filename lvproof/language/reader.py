"""Reads a `.lv` text and the files that it includes."""

from __future__ import annotations

import logging
import posixpath
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path, PureWindowsPath

from lvproof.kernel.claims import Model
from lvproof.kernel.terms import Condition, Term
from lvproof.language import limits
from lvproof.language.diagnostics import Diagnostic, InputError, Mistake
from lvproof.language.latex.mixing import tokens_of
from lvproof.language.mathematics.scope import ON_STATES
from lvproof.language.models.model import scope_of
from lvproof.language.models.sections import read_sections
from lvproof.language.parsing.context import BROKEN, Document, Item
from lvproof.language.parsing.outline import Group, ModelOutline, Outline, outline_of
from lvproof.language.parsing.syntax import parse_list
from lvproof.language.source import Definition, Heading, Omission, Section, SourceFile
from lvproof.language.text.decoding import clean_text, decode_file
from lvproof.language.text.foreign import as_foreign


def read_file(path: Path, name: str | None = None, *, bare: bool = False) -> SourceFile:
    """Read a file from disk. `name` stands for it in messages and in `SourceFile.texts`.

    With `bare`, the names in a model without a `parameters` line are positive parameters.
    """
    name = str(path) if name is None else name
    return read_document(Document(name, decode_file(path, name)), Path(path), bare=bare)


def read_text(
    text: str, name: str, texts: Mapping[str, str] | None = None, *, bare: bool = False
) -> SourceFile:
    """Read a text. What it includes is looked up in `texts`, never on disk."""
    return read_document(Document(name, clean_text(text, name)), None, texts, bare=bare)


def show_warnings(source: SourceFile) -> SourceFile:
    for warning in source.warnings:
        # With no handler set up, logging prints the bare message on standard error.
        logging.getLogger(__name__).warning("%s", warning)
    return source


def read_document(
    document: Document,
    path: Path | None,
    texts: Mapping[str, str] | None = None,
    *,
    bare: bool = False,
) -> SourceFile:
    try:
        return _read(document, path, texts)
    except InputError:
        if document.log.count and (foreign := as_foreign(document.name, document.text)):
            raise InputError([foreign]) from None
        if not document.has_undeclared:
            raise
    # Only now, so that no text that reads without a guess is ever given one.
    document.restart("taken" if bare else "together")
    return _read(document, path, texts)


def _read(document: Document, path: Path | None, texts: Mapping[str, str] | None) -> SourceFile:
    loader = _Loader(texts or {})
    outline, sections, _ = loader.read(document, path, ())
    head = outline.head
    title, source = (_only_string(document, head, kind) for kind in ("title", "source"))
    found = [*loader.refusals, *(d for read in loader.documents for d in read.log.diagnostics)]
    if found:
        raise InputError(found)
    line_of = document.log.line_of
    return SourceFile(
        name=document.name,
        title=title,
        source=source,
        sections=tuple(sections),
        texts={read.name: read.text for read in loader.documents},
        notes=head.strings("note"),
        omissions=tuple(Omission(*item.strings) for item in head.of_kind("omit")),
        headings=tuple(
            Heading(group.heading.strings[0], line_of(group.heading.start), group.strings("note"))
            for group in outline.sections
            if group.heading
        ),
        warnings=tuple(found for read in loader.documents for found in read.log.warnings),
    )


def _only_string(document: Document, head: Group, kind: str) -> str:
    for item in head.of_kind(kind)[1:]:
        document.log.report(item.start, f"a file has one `{kind}`", "take one out, or use `note`")
    return next(iter(head.strings(kind)), "")


@dataclass(frozen=True)
class _Shared:
    """A model on offer to files that include this one. `origin` is the file with its equations."""

    origin: str
    section: Section


class _Loader:
    def __init__(self, texts: Mapping[str, str]) -> None:
        self.texts = texts
        self.documents: list[Document] = []
        self.refusals: list[Diagnostic] = []
        self._offers: dict[str, dict[str, _Shared] | None] = {}

    def read(
        self, document: Document, path: Path | None, includers: tuple[str, ...]
    ) -> tuple[Outline, list[Section], dict[str, _Shared]]:
        """The file's outline, its sections, and the models that it offers."""
        self.documents.append(document)
        document.parse()
        outline = outline_of(document)
        chain = (*includers, _normal(document.name))
        shared: dict[str, _Shared] = {}
        is_complete = True
        for item in outline.head.of_kind("include"):
            offer = None
            with document.reading(item):
                offer = self._include(item, path, chain)
                _merge(shared, offer or {}, item)
            is_complete = is_complete and offer is not None
        if not outline.models and len(shared) == 1:
            outline.models.append(ModelOutline(None))
        if not outline.models and not shared and is_complete:
            message = "the file has no model" if document.items else "the file is empty"
            document.log.report(0, message, "write an equation, such as `x' = x*(1 - x)`")
        included = {name: offer.section for name, offer in shared.items()} if is_complete else None
        sections = read_sections(document, outline.models, included, with_blocks=not includers)
        for section in sections:
            origin = shared[section.name].origin if section.name in shared else chain[-1]
            shared[section.name] = _Shared(origin, section)
        return outline, sections, shared

    def _include(
        self, item: Item, path: Path | None, chain: tuple[str, ...]
    ) -> dict[str, _Shared] | None:
        """The models of the included file, or None if it has mistakes."""
        place = item.node.parts[0]
        relative = place.text.replace("\\", "/")
        if PureWindowsPath(relative).anchor:
            raise Mistake(place.start, "this path is absolute", "give it relative to this file")
        name = _normal(posixpath.join(posixpath.dirname(chain[-1]), relative))
        if name in chain:
            cycle = " -> ".join([*chain[chain.index(name) :], name])
            suggestion = "move the shared models to a file of their own"
            raise Mistake(place.start, f"this `include` is circular: {cycle}", suggestion)
        if name in self._offers:
            return self._offers[name]
        if len(chain) > limits.INCLUDE_DEPTH or len(self._offers) >= limits.INCLUDED_FILES:
            message = (
                f"includes go beyond the limit of {limits.INCLUDED_FILES} files, "
                f"{limits.INCLUDE_DEPTH} deep"
            )
            raise Mistake(place.start, message, "gather the models in fewer files")
        path = path.parent / relative if path else None
        if not (_is_file(path) if path else name in self.texts):
            suggestion = "give the path from the folder of this file"
            raise Mistake(place.start, f"there is no file `{name}` to include", suggestion)
        self._offers[name] = None
        try:
            text = decode_file(path, name) if path else clean_text(self.texts[name], name)
        except InputError as error:
            self.refusals += error.diagnostics
            return None
        document = Document(name, text)
        try:
            offer = self.read(document, path, chain)[2]
        except InputError:
            return None
        if offer and not document.log.count:
            self._offers[name] = offer
        return self._offers[name]


def _normal(name: str) -> str:
    return posixpath.normpath(name.replace("\\", "/"))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:
        return False


def _merge(shared: dict[str, _Shared], offer: Mapping[str, _Shared], item: Item) -> None:
    """Add what an included file offers. Two files may each have added `let`s to one model."""
    for name, new in offer.items():
        old = shared.setdefault(name, new)
        if old.origin != new.origin:
            message = f"both {old.origin} and {new.origin} have a model `{name}`"
            raise Mistake(item.start, message, "rename one of them")
        definitions = {definition.name: definition for definition in old.section.definitions}
        for definition in new.section.definitions:
            if definitions.setdefault(definition.name, definition) != definition:
                message = f"two included files define `{definition.name}` for the model `{name}`"
                raise Mistake(item.start, message, "rename one of them")
        section = replace(old.section, definitions=tuple(definitions.values()))
        shared[name] = _Shared(old.origin, section)


def read_expression(text: str, model: Model, definitions: Iterable[Definition] = ()) -> Term:
    """An expression in the names of a model, as given on a command line."""
    document, item = _fragment(text, "<expression>")
    with document.reading(item):
        scope = scope_of(document, model, definitions)
        return document.term(parse_list(item.tokens), scope, ON_STATES)
    raise InputError(document.log.diagnostics)


def read_condition(text: str, model: Model, definitions: Iterable[Definition] = ()) -> Condition:
    """A formula in the names of a model, as given on a command line."""
    document, item = _fragment(text, "<formula>")
    with document.reading(item):
        scope = scope_of(document, model, definitions)
        return document.condition(parse_list(item.tokens), scope, ON_STATES)
    raise InputError(document.log.diagnostics)


def read_point(text: str, model: Model, definitions: Iterable[Definition] = ()) -> tuple[Term, ...]:
    """Expressions with commas between them, in brackets."""
    document, item = _fragment(text, "<point>")
    with document.reading(item):
        scope, node = scope_of(document, model, definitions), parse_list(item.tokens)
        is_point = [entry.kind for entry in node.entries] == ["group"]
        entries = node.entries[0].entries if is_point else [node]
        return tuple(document.term(entry, scope, ON_STATES) for entry in entries)
    raise InputError(document.log.diagnostics)


def _fragment(text: str, name: str) -> tuple[Document, Item]:
    document = Document(name, clean_text(text, name))
    found = tokens_of(document.text + "\n", ())
    tokens = [token for token in found if token.kind not in ("newline", "comment")]
    document.stop_at_refusals(tokens)
    if not tokens:
        raise InputError([Diagnostic(name, 1, 1, "the text is empty", "write, say, `x + y`")])
    return document, Item("fragment", tokens, BROKEN)
