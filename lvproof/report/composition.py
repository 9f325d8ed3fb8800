"""Puts a whole report together from a source file and its results."""

from __future__ import annotations

import re
from collections.abc import Sequence
from pathlib import PurePosixPath

from lvproof.language.source import SourceFile
from lvproof.report import overview
from lvproof.report.document import Document, Heading, Part, Target
from lvproof.report.entries import chapters_of, slug
from lvproof.report.models import model_paragraphs
from lvproof.report.pictures import picture
from lvproof.report.proofs import Appendix, Precedents
from lvproof.report.results import result_parts
from lvproof.verification.blocks import BlockResult


def compose(
    source: SourceFile, results: Sequence[BlockResult], name: str, image_formats: Sequence[str]
) -> Document:
    """`results` must have their derivations. Raises `FigureError`."""
    chapters = chapters_of(source, results)
    body: list[Part] = [
        *overview.summary(source, chapters),
        *overview.concordance(source, chapters),
        *overview.conventions(),
    ]
    appendix = Appendix()
    for chapter in chapters:
        body += [Heading(1, chapter.title, chapter.target), *model_paragraphs(chapter)]
        earlier = Precedents()
        waiting = list(chapter.figures)
        for entry in (*chapter.entries, None):
            while waiting and (entry is None or waiting[0][0].line < entry.block.line):
                figure, target = waiting.pop(0)
                body.append(picture(chapter, figure, target, figure_folder(name), image_formats))
            if entry is not None:
                body += result_parts(chapter, entry, appendix, earlier)
    heading = Heading(1, "Long calculations", Target("appendix", "Appendix", "A"))
    title = source.title or _legible(PurePosixPath(source.name).stem)
    back = (heading, *appendix.parts) if appendix.parts else ()
    return Document(_legible(name), title, source.source, tuple(body), back)


def _legible(file_name: str) -> str:
    """Python keeps the bytes of a name that the locale cannot decode as surrogates."""
    return file_name.encode(errors="surrogateescape").decode(errors="replace")


def figure_folder(name: str) -> str:
    """In plain ASCII, which every TeX installation and link can take."""
    return "figures/" + re.sub(r"[^A-Za-z0-9_-]", lambda other: slug(other[0]), name)
