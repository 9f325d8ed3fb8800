"""From the bytes of a file to its text."""

from __future__ import annotations

import codecs
import logging
import re
from contextlib import suppress
from pathlib import Path

from lvproof.language import limits
from lvproof.language.diagnostics import Diagnostic, InputError
from lvproof.language.text.lexer import tokenize

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
LINE_END = re.compile("\r{0,2}\n|[\r\x85\u2028\u2029]")
CONTROL = re.compile("[\x00-\x08\x0e-\x1f\ud800-\udfff]")
# Accented letters, and what the lead bytes of Shift JIS turn into.
DOUBTFUL_WORD = re.compile(r'\w{0,20}[ƒŠŒŽšœžŸ‚„†‡ˆ‰\xc0-\xd6\xd8-\xff][^\s"”]{0,20}')
XML_ENCODING = re.compile(rb"""\s*<\?xml[^>]{0,200}encoding\s*=\s*["']([\w.-]{1,40})["']""")
SAVE_AS_TEXT = "save it as plain text in UTF-8"


def decode_file(path: Path, name: str | None = None) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with `\\n` for line ends.

    XML may declare another encoding.
    """
    name = str(path) if name is None else name
    try:
        with Path(path).open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise _refusal(name, f"cannot read the file: {reason.lower()}", "check the path") from None
    return decode_bytes(data, name)


def decode_bytes(data: bytes, name: str) -> str:
    _check_size(len(data), name)
    try:
        text, is_guess = _decode(data)
    except UnicodeDecodeError:
        message = "this is a binary file, or text in an unknown encoding"
        raise _refusal(name, message, SAVE_AS_TEXT) from None
    text = clean_text(text, name)
    if is_guess:
        _check_is_western(text, name)
        _warn_of_guess(text, name)
    return text


def clean_text(text: str, name: str) -> str:
    """The text without its byte-order mark, and with one kind of line end."""
    _check_size(len(text), name)
    text = LINE_END.sub("\n", text).lstrip("\ufeff")
    text = text.rstrip("\x1a")  # DOS ends a file with Ctrl-Z.
    if control := CONTROL.search(text):
        message = f"this is a binary file: it holds the character U+{ord(control[0]):04X}"
        raise _refusal(name, message, SAVE_AS_TEXT, text[: control.start()])
    return text


def _decode(data: bytes) -> tuple[str, bool]:
    """The text, and whether it was taken for Windows-1252 for want of anything better."""
    for mark, encoding in MARKS:
        if data.startswith(mark):
            return data.decode(encoding), False
    # Without a mark, UTF-16 shows by the zero byte in each ASCII character.
    even, odd = data[0::2].count(0), data[1::2].count(0)
    if max(even, odd) > len(data) / 4:
        return data.decode("utf-16-le" if odd > even else "utf-16-be"), False
    try:
        return data.decode("utf-8"), False
    except UnicodeDecodeError:
        if declared := XML_ENCODING.match(data):
            with suppress(LookupError, UnicodeError):
                return data.decode(declared[1].decode()), False
        # Where UTF-8 is mixed with another encoding, either reading would garble something.
        if _mostly_utf8(data):
            raise
        return data.decode("cp1252"), True


def _mostly_utf8(data: bytes) -> bool:
    text = data.decode("utf-8", errors="replace")
    return sum(not c.isascii() for c in text) >= 2 * text.count("\ufffd")


def _check_is_western(text: str, name: str) -> None:
    """A name such as `è` is far more likely a Greek letter from another code page."""
    for token in tokenize(text):
        if token.kind == "name" and not re.search("[A-Za-zμ]", token.text):
            message = (
                f"the file is not in UTF-8, and this name reads `{token.text}` in Windows-1252"
            )
            raise _refusal(name, message, SAVE_AS_TEXT, text[: token.start])


def _warn_of_guess(text: str, name: str) -> None:
    """Windows code pages share their punctuation, but each has letters of its own."""
    if word := DOUBTFUL_WORD.search(text):
        message = f"warning: the file is not in UTF-8, and this reads `{word[0]}` in Windows-1252"
        found = _diagnostic(
            name, message, f"if that is wrong, {SAVE_AS_TEXT}", text[: word.start()]
        )
        # With no handler set up, logging prints the bare message on standard error.
        logging.getLogger(__name__).warning("%s", found)


def _check_size(size: int, name: str) -> None:
    if size > limits.FILE_BYTES:
        message = f"the file is larger than the limit of {limits.FILE_BYTES:,} bytes"
        suggestion = "split it, and share its models with `include`"
        if not name.lower().endswith(".lv"):
            suggestion = "check that it is the model's file, and take out annotations and data"
        raise _refusal(name, message, suggestion)


def _refusal(name: str, message: str, suggestion: str, before: str = "") -> InputError:
    return InputError([_diagnostic(name, message, suggestion, before)])


def _diagnostic(name: str, message: str, suggestion: str, before: str) -> Diagnostic:
    line, column = before.count("\n") + 1, len(before) - before.rfind("\n")
    return Diagnostic(name, line, column, message, suggestion)
