"""Whether the text of a report on disk is what its source gives today.

Which proof the search finds can depend on how busy the machine is. So the text ends in a
fingerprint of itself, its source and lvproof, and while that fits no search is needed.
"""

from __future__ import annotations

import difflib
import hashlib
import re
from collections.abc import Mapping
from functools import cache
from itertools import islice
from pathlib import Path

from lvproof.language.source import SourceFile

TEXT_FORMATS = ("md", "tex")
_COMMENTS = {"md": "\n<!-- lvproof fingerprint {} -->\n", "tex": "% lvproof fingerprint {}\n"}
_FINGERPRINT = re.compile(r"(\n<!--|%) lvproof fingerprint \w+( -->)?\n\Z")
_LINES_OF_DIFFERENCE = 12


@cache
def _program() -> bytes:
    package = Path(__file__).resolve().parents[1]
    paths = (path for ending in ("*.py", "*.lark") for path in package.rglob(ending))
    digest = hashlib.sha256()
    for path in sorted(paths, key=Path.as_posix):
        digest.update(path.read_text(encoding="utf-8").encode())
    return digest.digest()


def signed(
    text: str, kind: str, source: SourceFile, *, fragment: bool, detail: bool = False
) -> str:
    inputs = [*source.texts.values(), text, str((fragment and kind == "tex", detail))]
    digest = hashlib.sha256(_program() + "\0".join(inputs).encode())
    return text + _COMMENTS[kind].format(digest.hexdigest()[:20])


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""


def _unsigned(text: str) -> str:
    return _FINGERPRINT.sub("", text)


def fingerprint_fits(
    path: Path, source: SourceFile, *, fragment: bool, detail: bool = False
) -> bool:
    text = _read(path)
    return text == signed(
        _unsigned(text), path.suffix[1:], source, fragment=fragment, detail=detail
    )


def differences(folder: Path, files: Mapping[str, bytes]) -> list[str]:
    """A message for each of these texts that is not on disk, fingerprints apart."""
    found = []
    for name, content in files.items():
        path = folder / name
        old, new = (_unsigned(text).splitlines() for text in (_read(path), content.decode()))
        if old != new:
            changes = difflib.unified_diff(old, new, n=0, lineterm="")
            lines = (f"  {line:.200}" for line in islice(changes, 2, 2 + _LINES_OF_DIFFERENCE))
            found.append("\n".join([f"{path} is stale:", *lines]))
    return found


def reports_in(folder: Path) -> list[Path]:
    """The texts there that lvproof wrote."""
    paths = sorted(path for kind in TEXT_FORMATS for path in folder.glob(f"*.{kind}"))
    return [path for path in paths if _FINGERPRINT.search(_read(path))]
