"""Copies the XML of an SBML file without the parts that cannot bear on its equations.

Notes, annotations and drawings are often invalid in published models. Each element stays on its
line, so that libSBML's messages hold for the user's file.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from xml.parsers import expat
from xml.sax.saxutils import escape, quoteattr

from lvproof.formats.errors import RefusedError

# LibSBML recurses through the document in native code, where too deep a one is a crash.
MAX_DEPTH = 200
MAX_ELEMENTS = 200_000
MAX_OPERANDS = 500

_PACKAGES = "layout|render|groups"
_COSMETIC_NAMESPACE = re.compile(rf"sbml/level3/version\d+/({_PACKAGES})/|projects\.eml\.org/bcb")
_COSMETIC_ELEMENTS = {"notes", "annotation", "listOfLayouts", "listOfGlobalRenderInformation"}
_COSMETIC_ATTRIBUTES = {"metaid", "sboTerm"}
_MEANINGS = "http://sbml.org/annotations/"


@dataclass(frozen=True)
class Markup:
    """`meanings` has the functions whose formula is a placeholder for what an annotation names."""

    text: str
    meanings: dict[str, str]


@dataclass
class _Element:
    name: str
    namespaces: dict[str, str]
    is_kept: bool
    function: str = ""
    operands: int = field(default=0, init=False)


def essential_markup(text: str) -> Markup:
    copier = _Copier()
    try:
        # The text is decoded already, so the encoding that it declares no longer applies.
        copier.parser.Parse(re.sub(r"\A(\s*)<\?xml\s[^>]*\?>", r"\1", text), True)
    except expat.ExpatError as error:
        message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise RefusedError(message, error.lineno) from error
    return Markup("".join(copier.pieces), copier.meanings)


class _Copier:
    def __init__(self) -> None:
        self.parser = expat.ParserCreate()
        self.parser.StartElementHandler = self._enter
        self.parser.EndElementHandler = self._leave
        self.parser.CharacterDataHandler = self._characters
        self.parser.StartDoctypeDeclHandler = self._refuse_doctype
        self.pieces = ['<?xml version="1.0" encoding="UTF-8"?>']
        self.meanings: dict[str, str] = {}
        self._open = [_Element("", {}, is_kept=True)]
        self._count, self._line = 0, 1

    def _refusal(self, message: str) -> RefusedError:
        return RefusedError(message, self.parser.CurrentLineNumber)

    def _refuse_doctype(self, *_details: object) -> None:
        raise self._refusal("a DOCTYPE has no place in SBML; remove it")

    def _enter(self, name: str, attributes: dict[str, str]) -> None:
        parent = self._open[-1]
        declared = {key[6:]: uri for key, uri in attributes.items() if re.match("xmlns(:|$)", key)}
        namespaces = parent.namespaces | declared if declared else parent.namespaces
        prefix, _, local = name.rpartition(":")
        namespace = namespaces.get(prefix, "")
        self._check_limits(local, namespace)
        if parent.function and namespace.startswith(_MEANINGS) and "definition" in attributes:
            self.meanings[parent.function] = attributes["definition"]
        is_cosmetic = local in _COSMETIC_ELEMENTS or _COSMETIC_NAMESPACE.search(namespace)
        function = attributes.get("id", "") if local == "functionDefinition" else parent.function
        self._open.append(_Element(name, namespaces, parent.is_kept and not is_cosmetic, function))
        if self._open[-1].is_kept:
            line = self.parser.CurrentLineNumber
            self.pieces += ["\n" * (line - self._line), f"<{name}"]
            self._line = line
            for key, value in attributes.items():
                if not _is_cosmetic(key, value, namespaces):
                    self.pieces.append(f" {key}={quoteattr(value)}")
            self.pieces.append(">")

    def _check_limits(self, local: str, namespace: str) -> None:
        self._count += 1
        if self._count == 1 and local != "sbml":
            raise self._refusal(f"this is not SBML: its root element is <{local}>")
        if self._count > MAX_ELEMENTS or len(self._open) > MAX_DEPTH:
            raise self._refusal(f"the XML has over {MAX_ELEMENTS:,} elements or {MAX_DEPTH} levels")
        if self._open[-1].is_kept and "MathML" in namespace:
            self._open[-1].operands += 1
            if sum(element.operands for element in self._open) > MAX_OPERANDS:
                raise self._refusal(f"a formula has more than {MAX_OPERANDS} operands")

    def _leave(self, name: str) -> None:
        if self._open.pop().is_kept:
            self.pieces.append(f"</{name}>")

    def _characters(self, text: str) -> None:
        if self._open[-1].is_kept:
            self.pieces.append(escape(text.replace("\n", " ")))


def _is_cosmetic(attribute: str, value: str, namespaces: dict[str, str]) -> bool:
    prefix, colon, _ = attribute.partition(":")
    if prefix == "xmlns":
        return bool(_COSMETIC_NAMESPACE.search(value))
    if colon and prefix not in namespaces:
        # Some versions of libSBML write `layout_L2:required` without declaring the prefix.
        return bool(re.match(_PACKAGES, prefix))
    if colon:
        return bool(_COSMETIC_NAMESPACE.search(namespaces[prefix]))
    return attribute in _COSMETIC_ATTRIBUTES
