"""Reports of small files, made with the real prover."""

import os
import shutil
from functools import cache

import pytest

from lvproof.language import SourceFile, read_text
from lvproof.report import render_report
from lvproof.search.outcome import Outcome
from lvproof.verification import BlockResult, verify_sources

needs_tex = pytest.mark.skipif(
    not shutil.which("pdflatex") and os.environ.get("LVPROOF_REQUIRE_TEX") != "1",
    reason="pdflatex is not installed; with LVPROOF_REQUIRE_TEX=1 that is a failure",
)


@cache
def verified(text: str) -> tuple[SourceFile, list[BlockResult]]:
    source = read_text(text, "sample.lv")
    return source, verify_sources([source], timeout=120, jobs=1, explain=True)


def with_outcomes(source: SourceFile, *outcomes: Outcome) -> list[BlockResult]:
    pairs = zip(source.blocks, outcomes, strict=True)
    return [BlockResult(source.name, block, outcome, 0.0) for block, outcome in pairs]


def rendered(source: SourceFile, results: list[BlockResult], kind: str = "md", **options) -> str:
    return render_report(source, results, [kind], **options)[f"sample.{kind}"].decode()


def plain(markdown: str) -> str:
    """Without the marks round inline mathematics, for comparing sentences."""
    for mark, replacement in {"$`": "", "`$": "", r"\gt": ">", r"\lt": "<"}.items():
        markdown = markdown.replace(mark, replacement)
    return markdown


def told(text: str) -> str:
    return plain(rendered(*verified(text)))
