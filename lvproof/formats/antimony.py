"""Reads a list of reactions in Antimony, which its own library turns into SBML."""

from __future__ import annotations

import re
from dataclasses import replace

from lvproof.formats.building import names_used
from lvproof.formats.errors import RefusedError
from lvproof.formats.imported import ImportedModel
from lvproof.formats.sbml import read_sbml

_QUOTED = re.compile(r'"[^"\n]*"|(?:#|//)[^\n]*|/\*.*?\*/', re.S)


def read_antimony(text: str) -> ImportedModel:
    code = _QUOTED.sub(lambda match: re.sub(".", " ", match[0]), text)
    if found := re.search(r"\bimport\b", code):
        # The library would open whatever file is named.
        line = code.count("\n", 0, found.start()) + 1
        raise RefusedError("`import` is not followed; paste the other model into this file", line)
    try:
        model = read_sbml(_as_sbml(text))
    except _UnreadError:
        raise
    except RefusedError as refusal:
        # Its line is one of the SBML, which the user has never seen.
        raise RefusedError(str(refusal), _line_of(str(refusal), code)) from refusal
    used = model.reached_from([name for rate in model.rates.values() for name in names_used(rate)])
    if "default_compartment" not in used | set(re.findall(r"\w+", code)):
        model.helpers.pop("default_compartment", None)
        model.parameters.pop("default_compartment", None)
    return replace(model, title="") if model.title == "__main" else model


class _UnreadError(RefusedError):
    pass


def _as_sbml(text: str) -> str:
    try:
        import antimony
    except ImportError as error:
        advice = "install it with: pip install 'lvproof[antimony]'"
        raise _UnreadError(f"reading Antimony needs its library; {advice}") from error

    antimony.clearPreviousLoads()
    if antimony.loadAntimonyString(text + "\n") < 0:
        message = " ".join(antimony.getLastError().split())
        place = re.match(r"Error in model string, line (\d+):\s*", message)
        cause = message[place.end() :] if place else message
        line = min(int(place[1]) if place else 1, text.rstrip().count("\n") + 1)
        raise _UnreadError(f"invalid Antimony: {cause[:300]}", line)
    return str(antimony.getSBMLString(antimony.getMainModuleName()))


def _line_of(message: str, code: str) -> int:
    names = re.findall(r"\((\w+)\)|'(\w+)'|`(\w+)`", message)
    words = ["".join(name) for name in names] + ["at"] * ("event" in message)
    found = next(filter(None, (re.search(rf"\b{word}\b", code) for word in words)), None)
    return code.count("\n", 0, found.start()) + 1 if found else 1
