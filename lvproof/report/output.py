"""The files of a report: what they are called, what they hold, and writing them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path, PurePosixPath

from lvproof.kernel.settings import own_settings
from lvproof.language.source import SourceFile
from lvproof.report.composition import compose
from lvproof.report.document import Details, Picture
from lvproof.report.formats import latex, markdown
from lvproof.report.freshness import signed
from lvproof.verification.blocks import BlockResult
from lvproof.verification.files import StrPath, refuse_to_overwrite, write_atomically
from lvproof.verification.sources import input_paths

DEFAULT_FORMATS = ("md", "tex")
_IMAGES = {"md": "svg", "html": "svg", "tex": "pdf", "pdf": "pdf"}


def report_names(sources: Sequence[SourceFile]) -> list[str]:
    """NAME for each NAME.lv. Files that share a NAME get their folder, or a number, added to it."""
    paths = [PurePosixPath(source.name) for source in sources]
    uses = Counter(path.stem.casefold() for path in paths)
    taken = {stem for stem, count in uses.items() if count == 1}
    names = []
    for path in paths:
        name = path.stem
        if uses[name.casefold()] > 1:
            name = stem = f"{path.parent.name}-{name}".lstrip("-.")
            for number in range(2, len(paths) + 2):
                name = f"{stem}-{number}" if name.casefold() in taken else name
            taken.add(name.casefold())
        names.append(name)
    return names


@own_settings()
def render_report(
    source: SourceFile,
    results: Sequence[BlockResult],
    formats: Collection[str] = DEFAULT_FORMATS,
    *,
    name: str | None = None,
    fragment: bool = False,
    detail: bool = False,
    images: bool = True,
) -> dict[str, bytes]:
    """The files of a report, by relative path. Verify with `explain=True` for the `results`.

    `detail` adds every checked step, which the HTML page always has, folded.
    Raises `FigureError`, and `UsageError` if a PDF cannot be made.
    """
    name = name or report_names([source])[0]
    wanted = sorted({_IMAGES[kind] for kind in formats}) if images else []
    page = compose(source, results, name, wanted, detail=detail or "html" in formats)
    document = replace(
        page, body=tuple(p for p in page.body if detail or not isinstance(p, Details))
    )
    pictures = {
        f"{part.path}.{kind}": image
        for part in document.body
        if isinstance(part, Picture)
        for kind, image in part.images.items()
    }
    linked = tuple(f".{_IMAGES[kind]}" for kind in formats if kind in DEFAULT_FORMATS)
    files = {path: image for path, image in pictures.items() if path.endswith(linked)}
    if "md" in formats:
        files[f"{name}.md"] = signed(
            markdown.render(document), "md", source, fragment=fragment, detail=detail
        ).encode()
    if "tex" in formats:
        text = latex.render(document, fragment=fragment)
        files[f"{name}.tex"] = signed(
            text, "tex", source, fragment=fragment, detail=detail
        ).encode()
    if "html" in formats:
        from lvproof.report.formats import html

        files[f"{name}.html"] = html.render(page).encode()
    if "pdf" in formats:
        from lvproof.report.formats.pdf import compile_latex

        files[f"{name}.pdf"] = compile_latex(latex.render(document), pictures).pdf
    return files


def write_report(
    source: SourceFile,
    results: Sequence[BlockResult],
    folder: StrPath,
    formats: Collection[str] = DEFAULT_FORMATS,
    *,
    name: str | None = None,
    fragment: bool = False,
    detail: bool = False,
) -> list[Path]:
    """Write what `render_report` gives, each file atomically, and return the paths."""
    files = render_report(source, results, formats, name=name, fragment=fragment, detail=detail)
    for path in files:
        refuse_to_overwrite(Path(folder, path), input_paths([source]))
    for path, content in files.items():
        write_atomically(Path(folder, path), content)
    return [Path(folder, path) for path in files]
