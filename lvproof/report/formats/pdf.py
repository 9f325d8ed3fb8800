"""Compiles the LaTeX of a report, in a folder of its own."""

from __future__ import annotations

import os
import shutil
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from lvproof.verification.files import UsageError

_ENGINES = ("pdflatex", "lualatex", "xelatex")
_MOST_SECONDS = 600
_MOST_RERUNS = 3
_OPTIONS = ("-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape")


@dataclass(frozen=True)
class Compiled:
    pdf: bytes
    log: str


def find_engine() -> str:
    if engine := next(filter(None, map(shutil.which, _ENGINES)), None):
        return engine
    raise UsageError(
        "the format pdf needs pdflatex, lualatex or xelatex, and none is on the PATH; install one "
        "(on Debian: texlive-latex-recommended and lmodern), or use --format tex or html"
    )


def compile_latex(latex: str, files: Mapping[str, bytes]) -> Compiled:
    """`files` are those that the LaTeX reads, by relative path. Raises `UsageError`."""
    engine = find_engine()
    with TemporaryDirectory(prefix="lvproof-") as name:
        folder = Path(name)
        for path, content in {**files, "main.tex": latex.encode()}.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_bytes(content)
        log = _run(engine, folder)
        for _ in range(_MOST_RERUNS):
            log = _run(engine, folder) if "Rerun" in log else log
        return Compiled((folder / "main.pdf").read_bytes(), log)


def _run(engine: str, folder: Path) -> str:
    try:
        run = subprocess.run(
            [engine, *_OPTIONS, "main.tex"],
            cwd=folder,
            env={**os.environ, "SOURCE_DATE_EPOCH": "0"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=_MOST_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired as error:
        raise UsageError(f"{Path(engine).name} took more than {_MOST_SECONDS} seconds") from error
    log = run.stdout.decode(errors="replace")
    if run.returncode:
        cause = next((line for line in log.splitlines() if line.startswith("!")), "no reason given")
        raise UsageError(
            f"{Path(engine).name} failed: {cause.lstrip('! ')} (--format tex writes its input)"
        )
    return log
