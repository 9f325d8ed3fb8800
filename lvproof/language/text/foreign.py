"""Recognises a refused text as written in another language, so that one message can say so."""

from __future__ import annotations

import re

from lvproof.language.diagnostics import Diagnostic, Log

_SIGNS = {
    "a web page": r"(?i)^[ \t]*<(?:!doctype\s+html|html[\s>]|head>|body[\s>])",
    "a paper in LaTeX": r"^[ \t]*\\(?:documentclass|begin\{document\}|(?:sub)?section\*?\{)",
    "R code": r"^[ \t]*[\w.]+[ \t]*<-|\bfunction\s*\(|\blibrary\(|\bas\.list\(",
    "MATLAB code": r"^[ \t]*function\b|[\w)]\s?\.[\^*/]|@\(\s*\w+\s*,|\bode(?:45|23|15s|113)\b",
    "Python code": (
        r"\b(?:np|numpy|math|scipy|jnp|torch)\.[a-z]|\blambda \w+, ?\w+.*:"
        r"|^[ \t]*(?:def \w+\(|import \w|from [\w.]+ import |return[ \[(])"
    ),
    "a list of reactions": r"^[ \t]*(?:\w+[ \t]*:)?[\w \t+$]*[-=]>[\w \t+$]*;",
}
_ADVICE = {
    "a web page": "download the model's own file, and not the page that shows it",
    "a paper in LaTeX": "`lvproof convert` lists the systems in a .tex file, and writes one as .lv",
    "a list of reactions": "save it as a file that ends in .ant, which is read as Antimony",
}
_QUOTED = re.compile(r'"[^"\n]*"|#[^\n]*')
_RATE = re.compile(
    r"^[ \t]*d([A-Za-z]\w*?)(?:_?dt)?[ \t]*(?:=|<-)[ \t]*([^\n\[\]%;@,]{1,70});?[ \t]*$", re.M
)


def as_foreign(name: str, text: str) -> Diagnostic | None:
    code = _QUOTED.sub(lambda match: " " * len(match[0]), text)
    for language, pattern in _SIGNS.items():
        if sign := re.search(pattern, code, re.M):
            log = Log(name, text)
            message = f"this looks like {language}, which is not read here"
            log.report(sign.start(), message, _ADVICE.get(language) or _rewritten(code, language))
            return log.diagnostics[0]
    return None


def _rewritten(code: str, language: str) -> str:
    example = "x' = a*x - x^2"
    if (rate := _RATE.search(code)) and not re.search(r"\(\d\)", rate[2]):
        formula = re.sub(r"\b(?:np|numpy|math)\.|\.(?=[\^*/])", "", rate[2]).replace("**", "^")
        example = f"{rate[1]}' = {formula.strip()}"
    advice = f"write one equation a line and no other code, as in `{example}`"
    return advice + "; or pass the function to `Model.from_function`" * ("Python" in language)
