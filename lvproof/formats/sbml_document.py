"""Opens an SBML document with libSBML, and refuses what is malformed or out of scope."""

from __future__ import annotations

import re
from typing import Any
from xml.parsers import expat

from lvproof.formats.errors import RefusedError, unsupported

MAX_DEPTH = 200
MAX_ELEMENTS = 200_000
MAX_OPERANDS = 500

_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>'
# Validation rules about annotations and notes, which have no bearing on the equations.
_COSMETIC_RULES = (*range(10400, 10500), *range(10800, 10900))


def open_document(text: str) -> Any:
    """A valid `libsbml.SBMLDocument`. Its model lives only as long as it does."""
    try:
        import libsbml
    except ImportError as error:
        raise RefusedError(
            "reading SBML needs python-libsbml; install it with: pip install 'lvproof[sbml]'"
        ) from error

    # The text is decoded already, so the encoding that it declares no longer applies.
    text = _DECLARATION + re.sub(r"\A(\s*)<\?xml\s[^>]*\?>", r"\1", text)
    _check_xml(text)
    document = libsbml.readSBMLFromString(text)
    _raise_first_error(document)
    if document.getLevel() not in (2, 3):
        raise RefusedError("only SBML levels 2 and 3 are read; export the model in one of those")
    if document.getModel() is None:
        raise RefusedError("the SBML document holds no model")
    _refuse_features(document)
    for category in (
        libsbml.LIBSBML_CAT_UNITS_CONSISTENCY,
        libsbml.LIBSBML_CAT_SBO_CONSISTENCY,
        libsbml.LIBSBML_CAT_MODELING_PRACTICE,
    ):
        document.setConsistencyChecks(category, False)
    document.getErrorLog().clearLog()
    document.checkConsistency()
    _raise_first_error(document)
    return document


def _check_xml(text: str) -> None:
    """LibSBML recurses through the document in native code, where too deep a one is a crash."""
    parser = expat.ParserCreate(namespace_separator=" ")
    open_elements: list[int] = []
    count = 0

    def refuse(message: str) -> RefusedError:
        return RefusedError(message, parser.CurrentLineNumber)

    def enter(name: str, _attributes: object) -> None:
        nonlocal count
        count += 1
        if count == 1 and name.rpartition(" ")[2] != "sbml":
            raise refuse(f"this is not SBML: its root element is <{name.rpartition(' ')[2]}>")
        if count > MAX_ELEMENTS or len(open_elements) >= MAX_DEPTH:
            raise refuse(f"the XML has over {MAX_ELEMENTS:,} elements or {MAX_DEPTH} levels")
        if open_elements and "MathML" in name:
            open_elements[-1] += 1
            if sum(open_elements) > MAX_OPERANDS:
                raise refuse(f"a formula has more than {MAX_OPERANDS} operands")
        open_elements.append(0)

    def refuse_doctype(*_details: object) -> None:
        raise refuse("a DOCTYPE has no place in SBML; remove it")

    parser.StartElementHandler = enter
    parser.EndElementHandler = lambda _name: open_elements.pop()
    parser.StartDoctypeDeclHandler = refuse_doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
        raise RefusedError(message, error.lineno) from error


def _raise_first_error(document: Any) -> None:
    for error in map(document.getError, range(document.getNumErrors())):
        if (error.isError() or error.isFatal()) and error.getErrorId() not in _COSMETIC_RULES:
            # The rule comes first, and then what broke it.
            detail = error.getMessage().strip().splitlines()[-1].strip()
            detail = "" if detail.startswith("Reference:") else f" {detail[:300]}"
            raise RefusedError(
                f"invalid SBML: {error.getShortMessage().rstrip('.')}.{detail}", error.getLine()
            )


def _refuse_features(document: Any) -> None:
    model = document.getModel()
    for plugin in map(document.getPlugin, range(document.getNumPlugins())):
        # LibSBML presents the mathematics of level 3 version 2 as a package.
        core = plugin.getPackageName() == "l3v2extendedmath"
        if document.getLevel() == 3 and plugin.getRequired() and not core:
            raise unsupported(f"the SBML package {plugin.getPackageName()}", document.getLine())
    for event in model.getListOfEvents():
        raise unsupported(f"an event ({event.getId() or 'unnamed'})", event.getLine())
    for rule in model.getListOfRules():
        if rule.isAlgebraic():
            raise unsupported("an algebraic rule", rule.getLine())
    for reaction in model.getListOfReactions():
        if reaction.isSetFast() and reaction.getFast():
            raise unsupported(f"a fast reaction ({reaction.getId()})", reaction.getLine())
