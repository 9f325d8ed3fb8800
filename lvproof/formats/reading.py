"""Reads a model from a file in any of the formats."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Literal

from lvproof.formats.antimony import read_antimony
from lvproof.formats.errors import RefusedError
from lvproof.formats.papers import has_mathematics, read_paper
from lvproof.formats.sbml import read_sbml
from lvproof.formats.writing import as_lv_text
from lvproof.formats.xppaut import read_xppaut
from lvproof.language import Diagnostic, InputError, SourceFile, decode_file, read_text
from lvproof.language.parsing.context import Document
from lvproof.language.reader import read_document, show_warnings
from lvproof.language.text.foreign import as_foreign

Format = Literal["lv", "sbml", "xppaut", "latex", "antimony"]

_SUFFIXES: dict[str, Format] = {
    ".lv": "lv",
    ".ode": "xppaut",
    ".xml": "sbml",
    ".sbml": "sbml",
    ".tex": "latex",
    ".ant": "antimony",
}
_SIGNS: dict[Format, str] = {
    "sbml": r"\A\s*<",
    "lv": r"^[ \t]*(?:parameters|claim|theorem|lemma|include|assume) ",
    "latex": r"\$\$|\\\[|\\begin\s*\{",
    "antimony": r"^[ \t]*(?:\w+[ \t]*:)?[\w \t+$]*[-=]>[\w \t+$]*;",
    "xppaut": r"^(?:done\s*$|(?:par|param|init)[ \t]+\w+[ \t]*=)",
}
_READERS = {"sbml": read_sbml, "xppaut": read_xppaut, "antimony": read_antimony}


def format_of(path: Path) -> Format:
    """By the name's ending, which may be followed by `.txt`; failing that, by the content."""
    return _by_name(path) or _by_content(decode_file(path))


def _by_name(path: Path) -> Format | None:
    return _SUFFIXES.get(Path(path.name.lower().removesuffix(".txt")).suffix)


def _by_content(text: str) -> Format:
    return next((kind for kind, sign in _SIGNS.items() if re.search(sign, text, re.M)), "lv")


def read_model(
    path: Path | str, *, symbolic: bool = False, system: str | int | None = None
) -> SourceFile:
    """Read a `.lv`, LaTeX, SBML, Antimony or XPPAUT file, or raise `InputError`.

    The result's `texts` holds the `.lv` text, and a section's `notes` state what was assumed.
    Where nothing is declared, the other names are positive parameters. `symbolic` frees the
    parameters of the last three formats. `system` chooses in a paper, by number or label.
    """
    return read_content(decode_file(Path(path)), Path(path), symbolic=symbolic, system=system)


def read_content(
    text: str, path: Path, *, symbolic: bool = False, system: str | int | None = None
) -> SourceFile:
    """`read_model`, for a text that has been read from `path`."""
    name, file_format = str(path), format_in(text, path)
    if system is not None and file_format != "latex":
        raise InputError([Diagnostic(name, 1, 1, "only LaTeX has systems to choose from")])
    if file_format == "lv":
        return show_warnings(read_document(Document(name, text), path, bare=True))
    if file_format == "latex":
        return show_warnings(read_paper(text, path, None if system is None else str(system)))
    try:
        converted = as_lv_text(_READERS[file_format](text), path, symbolic=symbolic)
    except RefusedError as refusal:
        foreign = as_foreign(name, text) if file_format == "sbml" else None
        if foreign and "web page" in foreign.message:
            raise InputError([foreign]) from None
        raise _located(refusal, path, text) from refusal
    except RecursionError as error:
        raise _located(RefusedError("a formula is too long or too deep"), path, text) from error
    try:
        return read_text(converted, name)
    except InputError as error:
        # Its positions are in a text that the user has never seen.
        found = error.diagnostics[0]
        message = f"as a .lv model, `{found.text.strip()[:60]}` is refused: {found.message}"
        raise _located(RefusedError(message), path, "") from error


def format_in(text: str, path: Path) -> Format:
    found = _by_name(path) or _by_content(text)
    return "lv" if found == "latex" and not has_mathematics(text) else found


def _located(refusal: RefusedError, path: Path, text: str) -> InputError:
    excerpt = "".join(text.split("\n")[refusal.line - 1 : refusal.line])
    column = len(excerpt) - len(excerpt.lstrip()) + 1
    return InputError([Diagnostic(str(path), refusal.line, column, str(refusal), text=excerpt)])
