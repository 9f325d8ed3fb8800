"""The `.lv` language: text in, the kernel's claims out. `printer` goes the other way."""

from lvproof.language.diagnostics import Diagnostic, InputError
from lvproof.language.reader import read_condition, read_expression, read_file, read_text
from lvproof.language.source import (
    Block,
    Definition,
    Figure,
    Heading,
    Layer,
    Method,
    Omission,
    Section,
    SourceFile,
)
from lvproof.language.text.decoding import decode_file

__all__ = [
    "Block",
    "Definition",
    "Diagnostic",
    "Figure",
    "Heading",
    "InputError",
    "Layer",
    "Method",
    "Omission",
    "Section",
    "SourceFile",
    "decode_file",
    "read_condition",
    "read_expression",
    "read_file",
    "read_text",
]
