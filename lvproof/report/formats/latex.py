"""LaTeX for pdflatex, as a whole document or as a fragment to `\\input`."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

from lvproof.report import document as tree
from lvproof.report.document import Document, Part
from lvproof.report.entries import slug
from lvproof.report.formats.latex_text import character_in_text, escape

_PACKAGES = r"""\usepackage[T1]{fontenc}
\usepackage{lmodern,amsmath,amssymb,amsthm,graphicx,array,longtable,booktabs}"""
_PREAMBLE = rf"""\documentclass[11pt,a4paper]{{article}}
{_PACKAGES}
\usepackage[margin=25mm]{{geometry}}
\usepackage[font=small,labelfont=bf]{{caption}}
\usepackage{{xcolor}}
\usepackage[colorlinks,allcolors=blue!45!black,bookmarks=false]{{hyperref}}
\ifdefined\pdftrailerid \pdfinfoomitdate=1 \pdftrailerid{{}} \pdfsuppressptexinfo=-1 \fi
\setlength{{\parindent}}{{0pt}}
\setlength{{\parskip}}{{0.45em plus 0.2em}}
\renewcommand{{\topfraction}}{{0.85}}
\renewcommand{{\floatpagefraction}}{{0.75}}"""
# The names are our own, so that they cannot clash with those of a document that inputs this.
_DEFINITIONS = r"""\providecommand{\lvpath}{}
\ifdefined\lvtheorem\else
  \newtheoremstyle{lvstyle}{1.3em plus 0.4em}{0.5em}{}{}{\bfseries}{.}{0.5em}{}
  \theoremstyle{lvstyle}
  \newtheorem{lvtheorem}{Theorem}[section]
  \newtheorem{lvlemma}[lvtheorem]{Lemma}
  \newtheorem{lvproposition}[lvtheorem]{Proposition}
  \newtheorem{lverratum}[lvtheorem]{Erratum}
  \newtheorem{lvconjecture}[lvtheorem]{Conjecture}
  \newtheorem{lvfalsestatement}[lvtheorem]{False statement}
  \newtheorem{lvopenstatement}[lvtheorem]{Open statement}
  \theoremstyle{plain}
  \newenvironment{lvstep}[2]{\begin{list}{}{\setlength{\leftmargin}{#1}%
    \setlength{\labelwidth}{1.2em}\setlength{\topsep}{0pt}\setlength{\partopsep}{0pt}}%
    \item[\textup{#2.}]}{\end{list}}
  \newenvironment{lvresults}{\nopagebreak\begin{list}{\textbullet}{\setlength{\topsep}{0pt}%
    \setlength{\partopsep}{0pt}\setlength{\itemsep}{1pt}\setlength{\parsep}{0pt}%
    \setlength{\leftmargin}{1.8em}}}{\end{list}}
  \newcommand{\lvsteps}{\leavevmode\csname @beginparpenalty\endcsname=10000 }
  \newcommand{\lvfit}[1]{\sbox0{#1}%
    \ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi}
\fi"""
_SETTINGS = r"\allowdisplaybreaks\frenchspacing\setlength{\emergencystretch}{20em}"
_COMMANDS = {"strong": "textbf", "emphasis": "emph", "code": "texttt"}
_DEEPEST_INDENT = 4
_LONGEST_CAPTION_IN_A_HEAD = 55


def render(document: Document, *, fragment: bool = False) -> str:
    writer = _Writer(slug(document.name))
    body = writer.parts(document.body)
    if fragment:
        needs = [f"% {line}" for line in ("The preamble needs:", *_PACKAGES.splitlines())]
        inside = [rf"\begingroup{_SETTINGS}", *body, r"\endgroup"]
        return "\n\n".join(["\n".join([*needs, _DEFINITIONS]), *inside]) + "\n"
    title = rf"{{\LARGE {escape(document.title)}\par}}"
    subtitle = rf"\medskip {escape(document.subtitle)}" * bool(document.subtitle)
    opening = "\n".join([_PREAMBLE, _DEFINITIONS, _SETTINGS, r"\begin{document}"])
    head = f"\\begin{{center}}\n{title}{subtitle}\n\\end{{center}}"
    return "\n\n".join([opening, head, *body, r"\end{document}"]) + "\n"


def _ascii(tex: str) -> str:
    """Only a name can have other characters, and there each is inside \\text."""
    return re.sub(r"[^\x00-\x7f]", lambda found: character_in_text(found[0]), tex)


def _display(display: tree.Display, ending: str) -> str:
    rows = [f"{left} &{right}".strip() for left, right in display.lines]
    if display.oversize:
        table = "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"
        return f"\\[\\lvfit{{$\\displaystyle{_ascii(table)}$}}\\]"
    if len(rows) == 1:
        return f"\\[ {_ascii(' '.join(filter(None, display.lines[0])))}{ending} \\]"
    return "\\begin{align*}\n" + _ascii(" \\\\\n".join(rows)) + ending + "\n\\end{align*}"


class _Writer:
    def __init__(self, prefix: str) -> None:
        self._prefix = prefix

    def parts(self, parts: Iterable[Part]) -> list[str]:
        return ["\n".join(self._part(part)) for part in parts]

    def _label(self, target: tree.Target) -> str:
        return f"{self._prefix}:{target.anchor}"

    def _text(self, text: tree.Text, *, ends_proof: bool = False) -> str:
        found = ""
        for place, item in enumerate(text, 1):
            match item:
                case str():
                    found += escape(item)
                case tree.Math(tex):
                    found += f"${_ascii(tex)}$"
                case tree.Styled(style, words):
                    found += f"\\{_COMMANDS[style]}{{{escape(words)}}}"
                case tree.Target(_, noun):
                    found += f"{noun}~" * bool(noun) + f"\\ref{{{self._label(item)}}}"
                case tree.Display():
                    ending = r" \qedhere" * (ends_proof and place == len(text))
                    found = f"{found.rstrip()}\n{_display(item, ending)}\n"
        if ends_proof and not isinstance(text[-1], tree.Display):
            found += r"\qedhere"
        return found.strip()

    def _paragraphs(self, body: Sequence[tree.Paragraph], *, ends_proof: bool = False) -> str:
        found = []
        for place, paragraph in enumerate(body, 1):
            text = self._text(paragraph.text, ends_proof=ends_proof and place == len(body))
            if paragraph.label:
                indent = 0.5 + 1.3 * min(paragraph.depth, _DEEPEST_INDENT)
                opening = rf"\begin{{lvstep}}{{{indent:.1f}em}}{{{paragraph.label}}}"
                text = "\n".join([opening, text, r"\end{lvstep}"])
            found.append(text)
        return "\n\n".join(found)

    def _part(self, part: Part) -> Iterator[str]:
        match part:
            case tree.Paragraph():
                yield self._paragraphs([part])
            case tree.Heading(level, title, target):
                command = "\\" + "sub" * (level - 1) + "section" + "*" * (target is None)
                label = f"\\label{{{self._label(target)}}}" if target else ""
                yield f"{command}{{{self._text(title)}}}{label}"
            case tree.Bullets(items):
                yield r"\begin{lvresults}"
                yield from (rf"\item {self._text(item)}" for item in items)
                yield r"\end{lvresults}"
            case tree.Table():
                yield from self._table(part)
            case tree.Assertion():
                yield from self._assertion(part)
            case tree.Argument(title, body):
                yield r"\begin{proof}" + (f"[{title}]" if title != "Proof" else "")
                yield self._paragraphs(body, ends_proof=True)
                yield r"\end{proof}"
            case tree.Details(title, body):
                yield rf"\begingroup\small\emph{{{title}.}}\lvsteps"
                yield self._paragraphs(body)
                yield r"\par\endgroup"
            case tree.Picture(target, path, _, caption):
                yield r"\begin{figure}[!htbp]\centering"
                yield rf"\lvfit{{\includegraphics[scale=0.9]{{\lvpath {path}.pdf}}}}"
                yield rf"\caption[]{{{self._text(caption)}}}\label{{{self._label(target)}}}"
                yield r"\end{figure}"

    def _assertion(self, part: tree.Assertion) -> Iterator[str]:
        name = "lv" + part.target.noun.lower().replace(" ", "")
        caption = self._text(part.caption)
        # Amsthm does not break a head across lines.
        in_head = 0 < len(caption) <= _LONGEST_CAPTION_IN_A_HEAD and str(part.caption).isascii()
        note = f"[{{{caption}}}]" if in_head else ""
        yield f"\\begin{{{name}}}{note}\\label{{{self._label(part.target)}}}"
        if caption and not in_head:
            yield f"({caption})."
        yield self._paragraphs(part.body)
        yield f"\\end{{{name}}}"

    def _table(self, table: tree.Table) -> Iterator[str]:
        columns = (
            rf">{{\raggedright\arraybackslash}}p{{\dimexpr{share}\linewidth-2\tabcolsep}}"
            for share in table.shares
        )
        yield f"\\begin{{longtable}}{{{''.join(columns)}}}"
        yield rf"\toprule {' & '.join(map(escape, table.header))} \\ \midrule \endhead"
        yield from ("{}" + " & ".join(map(self._text, row)) + r" \\" for row in table.rows)
        yield r"\bottomrule"
        yield r"\end{longtable}"
