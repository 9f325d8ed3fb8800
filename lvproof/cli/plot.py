"""Draw the figure blocks of a .lv, SBML or XPPAUT file, or else a default picture of its model.

Options change every figure that is drawn. The results are numerical evidence, never proof.
"""

from __future__ import annotations

import argparse
import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from lvproof.cli import inputs, status
from lvproof.verification.files import UsageError, refuse_to_overwrite, write_atomically

if TYPE_CHECKING:
    from lvproof.language import Figure, Layer, Section, SourceFile

_FORMATS = ("svg", "pdf", "png")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def repeatable(option: str, metavar: str, description: str) -> None:
        parser.add_argument(option, action="append", default=[], metavar=metavar, help=description)

    inputs.add_arguments(parser)
    repeatable("--figure", "ID", "draw only this figure block; may repeat")
    parser.add_argument("--model", metavar="NAME", help="draw only this model")
    repeatable("--set", "a=1,b=2", "parameter values; may repeat")
    repeatable("--start", "1,2", "an initial state; may repeat (if negative: --start=-1,2)")
    parser.add_argument("--time", metavar="T", help='the final time, or "FIRST to LAST"')
    parser.add_argument(
        "--method",
        action="append",
        default=[],
        choices=("adaptive", "rk4", "euler"),
        help="how to integrate (default: adaptive); repeat it to compare methods",
    )
    parser.add_argument("--step", metavar="H", help="the step of rk4 and euler")
    repeatable("--show", "LAYER", 'as after `show` in a figure: orbits, "levels H"; may repeat')
    parser.add_argument("--axes", metavar="x,y", help="two or three variables to draw against")
    repeatable("--window", "RANGES", 'such as "0 < x < 4, 0 < y < 3"')
    parser.add_argument("--lyapunov", action="store_true", help="add the Lyapunov exponents")
    parser.add_argument(
        "--out", metavar="PATH", help="a .svg, .pdf or .png file, or a folder (default: this one)"
    )
    parser.add_argument("--format", choices=_FORMATS, help="for files in a folder (default: svg)")
    parser.add_argument("--csv", metavar="PATH", help="also write the trajectories as CSV")


def run(arguments: argparse.Namespace) -> int:
    from lvproof.figures import FigureError

    # Reading another tool's parameters as symbols is what lets --set change them.
    source = inputs.read(arguments, symbolic=True)
    for note in (note for section in source.sections if section.is_bare for note in section.notes):
        print(note)
    figures = [_as_asked(*chosen, arguments) for chosen in _choose(source, arguments)]
    if arguments.csv and len(figures) > 1:
        raise UsageError("--csv takes one figure; choose it with --figure or --model")
    targets = _targets(figures, arguments)
    if arguments.csv and Path(arguments.csv).resolve() == targets[0].resolve():
        raise UsageError("--csv and --out name the same file")
    for output in [*targets, *filter(None, [arguments.csv])]:
        refuse_to_overwrite(output, [arguments.file, *source.texts])

    exit_status = status.SUCCESS
    for figure, target in zip(figures, targets, strict=True):
        try:
            _plot(figure, target, arguments.csv)
        except FigureError as error:
            print(f"{arguments.file}: {error}", file=sys.stderr)
            exit_status = status.BAD_INPUT
    return exit_status


def _choose(source: SourceFile, arguments: argparse.Namespace) -> list[tuple[Figure, Section]]:
    from lvproof.figures.requests import blank_figure

    sections = [s for s in source.sections if arguments.model in (None, s.name)]
    models = ", ".join(section.name for section in source.sections)
    if not sections:
        raise UsageError(f"there is no model {arguments.model}; the file has: {models}")
    blocks = {figure.id: (figure, section) for section in sections for figure in section.figures}
    if unknown := [name for name in arguments.figure if name not in blocks]:
        raise UsageError(
            f"there is no figure {unknown[0]}; there is: {', '.join(blocks) or 'none'}"
        )
    if arguments.figure:
        return [blocks[name] for name in dict.fromkeys(arguments.figure)]
    names_things = [arguments.set, arguments.start, arguments.show, arguments.axes]
    if len(sections) > 1 and (any(names_things) or arguments.window):
        raise UsageError(f"choose a model with --model; the file has: {models}")
    if blocks and not (arguments.show and len(blocks) > 1):
        return list(blocks.values())
    return [(blank_figure(section), section) for section in sections]


def _as_asked(figure: Figure, section: Section, arguments: argparse.Namespace) -> Figure:
    from lvproof.figures.requests import ClauseError, amended, default_layers
    from lvproof.language import Layer

    for keyword, clauses in _clauses(arguments).items():
        try:
            figure = amended(figure, section, keyword, clauses) if clauses else figure
        except ClauseError as error:
            raise UsageError(f"--{keyword} {'; '.join(clauses)}: {error}") from error
    has_start = any([figure.starts, arguments.csv, arguments.time, arguments.method])
    dimension = len(figure.axes or figure.model.variables)
    layers = figure.layers or default_layers(dimension, has_start=has_start)
    if arguments.lyapunov and Layer("lyapunov") not in layers:
        layers += (Layer("lyapunov"),)
    wished = () if figure.layers or has_start or dimension != 2 else (Layer("orbits"),)
    return _started(replace(figure, layers=layers), wished, is_needed=bool(arguments.csv))


def _started(figure: Figure, wished: tuple[Layer, ...], *, is_needed: bool) -> Figure:
    """With starts, if it needs some or has layers `wished` for that do, and some are found."""
    from lvproof.figures.scene import SOLUTION_KINDS
    from lvproof.figures.starts import some_starts
    from lvproof.language.printer import print_point
    from lvproof.numerics.errors import NumericalError

    kinds = {layer.kind for layer in (*figure.layers, *wished)}
    if figure.starts or not (is_needed or kinds & {*SOLUTION_KINDS, "lyapunov"}):
        return figure
    try:
        starts = some_starts(figure)
    except NumericalError:
        return figure  # Drawing it gives the message.
    if not starts:
        print("No start was found whose solution stays near. Give one with --start.")
        return figure
    print(f"No --start was given, so these were picked: {'; '.join(map(print_point, starts))}")
    return replace(figure, starts=starts, layers=(*figure.layers, *wished))


def _clauses(arguments: argparse.Namespace) -> dict[str, list[str]]:
    """The options as lines of a figure block, by keyword."""
    stepped = [method for method in arguments.method if method != "adaptive"]
    if stepped and not arguments.step:
        raise UsageError(f"--method {stepped[0]} needs a step, such as --step 0.01")
    if arguments.step and not stepped:
        raise UsageError("--step goes with --method rk4 or --method euler")
    return {
        "set": arguments.set,
        "start": [_as_point(start) for starts in arguments.start for start in starts.split(";")],
        "time": [arguments.time] if arguments.time else [],
        "method": [f"{m} step {arguments.step}" if m in stepped else m for m in arguments.method],
        "axes": [arguments.axes] if arguments.axes else [],
        "window": arguments.window,
        "show": arguments.show,
    }


def _as_point(text: str) -> str:
    """`1,2` in brackets, unless its commas are inside some already."""
    before_comma = text.partition(",")[0]
    return text if before_comma.count("(") > before_comma.count(")") else f"({text})"


def _targets(figures: list[Figure], arguments: argparse.Namespace) -> list[Path]:
    out = Path(arguments.out or ".")
    if not out.suffix or out.is_dir():
        return [out / f"{figure.id}.{arguments.format or 'svg'}" for figure in figures]
    if out.suffix[1:].lower() not in ([arguments.format] if arguments.format else _FORMATS):
        endings = arguments.format or ", .".join(_FORMATS)
        raise UsageError(f"--out takes a folder, or a file that ends in .{endings}")
    if len(figures) > 1:
        raise UsageError(
            f"there are {len(figures)} figures: give --out a folder, or choose one with --figure "
            f"({', '.join(figure.id for figure in figures)})"
        )
    return [out]


def _plot(figure: Figure, target: Path, csv_path: str | None) -> None:
    from lvproof.figures import FigureError
    from lvproof.figures.drawing import draw_scene
    from lvproof.figures.scene import MissingValuesError, Scene
    from lvproof.numerics.errors import NumericalError
    from lvproof.numerics.export import to_csv

    image_format = target.suffix[1:].lower()
    try:
        scene = Scene(figure, needs_start=bool(csv_path))
        drawing = draw_scene(scene, [image_format])
        runs = {scene.run_name(run): run.shown for run in scene.runs} if csv_path else {}
    except MissingValuesError as error:
        options = [f"--set {','.join(f'{name}=...' for name in error.parameters)}"]
        options = options if error.parameters else []
        options += (
            [f"--start {','.join('...' for _ in error.variables)}"] if error.variables else []
        )
        raise FigureError(figure.id, f"{error}; add {' '.join(options)}") from error
    except NumericalError as error:
        raise FigureError(figure.id, str(error)) from error
    write_atomically(target, drawing.images[image_format])
    print(f"Wrote {target} (numerical evidence, not proof)")
    for finding in drawing.findings:
        print(f"  {finding}")
    if csv_path:
        write_atomically(csv_path, to_csv(figure.model.variables, runs))
        print(f"Wrote {csv_path}")
