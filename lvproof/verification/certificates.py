"""The certificate file: the text of the sources, and a proof for each decided block."""

from __future__ import annotations

import json
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn

from lvproof import __version__
from lvproof.kernel.errors import MalformedCertificate
from lvproof.language.source import SourceFile
from lvproof.verification.files import StrPath, UsageError, refuse_to_overwrite, write_atomically
from lvproof.verification.sources import input_paths

FORMAT_VERSION = 2
MAX_BYTES = 64 << 20
MAX_NESTING = 400
MAX_DIGITS = 4000


@dataclass(frozen=True)
class Entry:
    file: str
    id: str
    verdict: str
    certificate: dict[str, Any]


@dataclass(frozen=True)
class CertificateFile:
    """`files` were verified. `sources` has their text, and that of the files they include."""

    files: tuple[str, ...]
    sources: dict[str, str]
    entries: tuple[Entry, ...]


def require_safe_destination(path: StrPath, sources: Sequence[SourceFile]) -> None:
    refuse_to_overwrite(path, input_paths(sources))
    # In `--certificate a.lv b.lv` the name was forgotten, and a.lv was meant as an input.
    if Path(path).suffix.lower() == ".lv" or Path(path).is_dir():
        raise UsageError(f"--certificate needs a file to write, such as out.json, not '{path}'")


def write_certificates(
    path: StrPath, sources: Sequence[SourceFile], entries: Sequence[Entry]
) -> None:
    """Write the file, in ASCII and with one entry a line so that it compares well."""
    head = {
        "version": FORMAT_VERSION,
        "producer": f"lvproof {__version__}",
        "files": [source.name for source in sources],
        "sources": {name: text for source in sources for name, text in source.texts.items()},
    }
    fields = "".join(f"{json.dumps(key)}: {json.dumps(value)},\n" for key, value in head.items())
    claims = ",\n".join(json.dumps(vars(entry), separators=(",", ":")) for entry in entries)
    write_atomically(path, f'{{\n{fields}"claims": [\n{claims}\n]\n}}\n')


def read_certificates(path: StrPath) -> CertificateFile:
    with open(path, "rb") as stream:
        return parse_certificates(stream.read(MAX_BYTES + 1))


def parse_certificates(data: bytes) -> CertificateFile:
    """Check the file's shape, or raise `MalformedCertificate`. The proofs are not looked at."""
    document = _parse_json(data)
    if not isinstance(document, dict) or "version" not in document:
        raise MalformedCertificate(
            'this is not a certificate file: it has no "version"; `verify --certificate` writes one'
        )
    version = _field(document, "version", int, "the file")
    if not 1 <= version <= FORMAT_VERSION:
        raise MalformedCertificate(
            f"the format version is {version}, and this lvproof reads 1 to {FORMAT_VERSION}"
        )
    sources = _field(document, "sources", dict, "the file")
    for name in sources:
        _field(sources, name, str, '"sources"')
        _require_printable(name)
    files = _field(document, "files", list, "the file")
    if not all(isinstance(name, str) and name in sources for name in files):
        raise MalformedCertificate('each of "files" must be a name in "sources"')
    claims = _field(document, "claims", list, "the file")
    entries = tuple(_entry(item, number) for number, item in enumerate(claims, 1))
    seen = set()
    for entry in entries:
        if entry.file not in files:
            raise MalformedCertificate(f'"claims" mentions {entry.file!r}, which is not in "files"')
        if (entry.file, entry.id) in seen:
            raise MalformedCertificate(f"{entry.id} of {entry.file} has two certificates")
        seen.add((entry.file, entry.id))
    return CertificateFile(tuple(dict.fromkeys(files)), sources, entries)


def _entry(item: object, number: int) -> Entry:
    place = f'entry {number} of "claims"'
    if not isinstance(item, dict):
        raise MalformedCertificate(f"{place} must be an object")
    file, name, verdict = (_field(item, key, str, place) for key in ("file", "id", "verdict"))
    _require_printable(name)
    if verdict not in ("proved", "refuted"):
        raise MalformedCertificate(f'"verdict" in {place} must be "proved" or "refuted"')
    return Entry(file, name, verdict, _field(item, "certificate", dict, place))


def _field(container: dict[str, Any], key: str, kind: type, place: str) -> Any:
    if key not in container:
        raise MalformedCertificate(f"{place} has no {json.dumps(key)}")
    if type(container[key]) is not kind:
        wanted = {int: "a whole number", str: "a string", list: "a list", dict: "an object"}[kind]
        raise MalformedCertificate(f"{json.dumps(key)} in {place} must be {wanted}")
    return container[key]


def _require_printable(name: str) -> None:
    # Names are printed beside verdicts, where a line break or an escape code could forge one.
    if any(character < " " or "\x7f" <= character <= "\x9f" for character in name):
        raise MalformedCertificate(f"the name {name!r} has a control character")


def _parse_json(data: bytes) -> object:
    if len(data) > MAX_BYTES:
        raise MalformedCertificate(f"the file is larger than the limit of {MAX_BYTES >> 20} MB")
    try:
        document = json.loads(
            data, object_pairs_hook=_object, parse_int=_integer, parse_constant=_not_a_number
        )
    except json.JSONDecodeError as error:
        raise MalformedCertificate(
            f"this is not JSON: {error.msg} (line {error.lineno}, column {error.colno})"
        ) from error
    except UnicodeDecodeError as error:
        raise MalformedCertificate("this is not JSON text in UTF-8, UTF-16 or UTF-32") from error
    except RecursionError:
        _too_deep()
    level = [document]
    for _ in range(MAX_NESTING):
        level = [inner for item in level for inner in _containers_in(item)]
    if level:
        _too_deep()
    return document


def _containers_in(item: object) -> list[object]:
    members = item.values() if isinstance(item, dict) else item if isinstance(item, list) else ()
    return [member for member in members if isinstance(member, dict | list)]


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    # With a repeated key, a person and this program might each read a different source text.
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise MalformedCertificate(f"the key {json.dumps(key)} occurs twice in one object")
        members[key] = value
    return members


def _integer(digits: str) -> int:
    if len(digits) > MAX_DIGITS:
        raise MalformedCertificate(f"a number is longer than the limit of {MAX_DIGITS} digits")
    return int(digits)


def _not_a_number(word: str) -> NoReturn:
    raise MalformedCertificate(f"this is not JSON: {word} is not a number")


def _too_deep() -> NoReturn:
    raise MalformedCertificate(f"the nesting is deeper than the limit of {MAX_NESTING} levels")
