"""Opens an SBML document with libSBML, and refuses what is malformed or out of scope."""

from __future__ import annotations

from typing import Any

from lvproof.formats.errors import RefusedError, unsupported


def open_document(text: str) -> Any:
    """A valid `libsbml.SBMLDocument`. Its model lives only as long as it does."""
    try:
        import libsbml
    except ImportError as error:
        raise RefusedError(
            "reading SBML needs python-libsbml; install it with: pip install 'lvproof[sbml]'"
        ) from error

    document = libsbml.readSBMLFromString(text)
    _raise_first_error(document)
    if document.getLevel() not in (2, 3):
        raise RefusedError("only SBML levels 2 and 3 are read; export the model in one of those")
    if document.getModel() is None:
        raise RefusedError("the SBML document holds no model")
    _drop_what_has_no_effect(document.getModel())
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


def _raise_first_error(document: Any) -> None:
    for error in map(document.getError, range(document.getNumErrors())):
        if error.isError() or error.isFatal():
            # The rule comes first, and then what broke it.
            detail = error.getMessage().strip().splitlines()[-1].strip()
            detail = "" if detail.startswith("Reference:") else f" {detail[:300]}"
            raise RefusedError(
                f"invalid SBML: {error.getShortMessage().rstrip('.')}.{detail}", error.getLine()
            )


def _drop_what_has_no_effect(model: Any) -> None:
    """Level 3 version 2 allows a rule or an assignment with no formula, which does nothing."""
    if (model.getLevel(), model.getVersion()) < (3, 2):
        return
    lists = [model.getListOfRules(), model.getListOfInitialAssignments()]
    for elements in [*lists, *(e.getListOfEventAssignments() for e in model.getListOfEvents())]:
        for index in reversed(range(elements.size())):
            if not elements.get(index).isSetMath():
                elements.remove(index)


def _refuse_features(document: Any) -> None:
    model = document.getModel()
    for plugin in map(document.getPlugin, range(document.getNumPlugins())):
        # LibSBML presents the mathematics of level 3 version 2 as a package.
        core = plugin.getPackageName() == "l3v2extendedmath"
        if document.getLevel() == 3 and plugin.getRequired() and not core:
            raise unsupported(f"the SBML package {plugin.getPackageName()}", document.getLine())
    for event in model.getListOfEvents():
        if event.getNumEventAssignments():
            raise unsupported(f"an event ({event.getId() or 'unnamed'})", event.getLine())
    for rule in model.getListOfRules():
        if rule.isAlgebraic():
            raise unsupported("an algebraic rule", rule.getLine())
    for reaction in model.getListOfReactions():
        if reaction.isSetFast() and reaction.getFast():
            raise unsupported(f"a fast reaction ({reaction.getId()})", reaction.getLine())
