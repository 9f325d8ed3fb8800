"""One HTML page that needs no network and no script: MathML, with the figures embedded."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Iterable
from functools import lru_cache
from html import escape
from importlib.resources import files

from latex2mathml.converter import convert

from lvproof.report import document as tree
from lvproof.report.document import Document, Part

_TAGS = {"strong": "strong", "emphasis": "em", "code": "code"}
# Browsers space a slash, a full stop and a leading minus more widely than TeX does.
_TOUCH_UPS = (
    (r' xmlns="[^"]*"| display="inline"', ""),
    (r"<mo>(/|&#x0002F;|&#x0002E;|\.)</mo>", r'<mo lspace="0" rspace="0">\1</mo>'),
    (
        r"(</mo>)(?<!&#x00029;</mo>)(?<!&#x0007C;</mo>)<mo>&#x02212;",
        r'\1<mo form="prefix">&#x02212;',
    ),
    (
        r"(<mi>(?:ln|exp|sinh?|cosh?|tanh?)</mi>)(?!<mo[^>]*>&#x00028;|<mrow><mo[^>]*>&#x00028;)",
        r'\1<mspace width="0.167em"/>',
    ),
)
_DEEPEST_INDENT = 5


def render(document: Document) -> str:
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(document.title)}</title>\n<style>\n{style}</style>\n</head>\n<body>",
        f"<header><h1>{escape(document.title)}</h1><p>{escape(document.subtitle)}</p></header>",
        *map(_part, document.body),
        "</body>\n</html>\n",
    ]
    return "\n".join(lines)


@lru_cache(maxsize=1 << 12)
def _mathml(tex: str) -> str:
    # The converter loses upright letters, and takes a bar for an operator.
    tex = tex.replace(r"\mathrm{", r"\text{")
    tex = re.sub(r"(?:\\left|\\right|\\[bB]ig[lr])?\\([lr])vert", lambda bar: _bar(bar), tex)
    markup = str(convert(tex))
    for pattern, replacement in _TOUCH_UPS:
        markup = re.sub(pattern, replacement, markup)
    return markup


def _bar(found: re.Match[str]) -> str:
    """A pair of bars on one line grows. A big one may have its partner on another."""
    if found[0].lower().startswith(r"\big"):
        return r"\big|"
    return r"\left|" if found[1] == "l" else r"\right|"


def _inline(item: tree.Inline) -> str:
    match item:
        case str():
            return escape(item)
        case tree.Math(tex):
            return _mathml(tex)
        case tree.Styled(style, words):
            return f"<{_TAGS[style]}>{escape(words)}</{_TAGS[style]}>"
        case tree.Target():
            return f'<a href="#{item.anchor}">{item}</a>'
        case tree.Display(lines):
            # The empty group makes a sign at the start of a line a binary one.
            cells = (
                f"<span>{_mathml(tex) if tex else ''}</span>"
                for left, right in lines
                for tex in (left, "{}" * (len(lines) > 1 and right[0] != "-") + right)
            )
            return f'<div class="display">{"".join(cells)}</div>'


def _text(text: tree.Text) -> str:
    return "".join(map(_inline, text))


def _paragraphs(body: Iterable[tree.Paragraph], lead: str = "", end: str = "") -> str:
    found, paragraphs = [], list(body)
    for place, paragraph in enumerate(paragraphs, 1):
        text = _text(paragraph.text) + end * (place == len(paragraphs))
        if paragraph.label:
            indent = 1.4 * (min(paragraph.depth, _DEEPEST_INDENT) - 1)
            found += [f'<div class="paragraph">{lead}</div>'] * bool(lead)
            found.append(
                f'<div class="step" style="margin-left:{indent:.1f}rem">'
                f"<span>{paragraph.label}.</span><div>{text}</div></div>"
            )
        else:
            found.append(f'<div class="paragraph">{lead}{text}</div>')
        lead = ""
    return "\n".join(found)


def _part(part: Part) -> str:
    match part:
        case tree.Paragraph():
            return _paragraphs([part])
        case tree.Heading(level, title, target):
            start = f' id="{target.anchor}">{target.number}&ensp;' if target else ">"
            return f"<h{level + 1}{start}{_text(title)}</h{level + 1}>"
        case tree.Bullets(items):
            return "<ul>\n" + "".join(f"<li>{_text(item)}</li>\n" for item in items) + "</ul>"
        case tree.Table(header, shares, rows):
            titles = zip(header, shares, strict=True)
            head = "".join(f'<th style="width:{s:.0%}">{escape(title)}</th>' for title, s in titles)
            lines = [head, *("".join(f"<td>{_text(cell)}</td>" for cell in row) for row in rows)]
            return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"
        case tree.Assertion(target, caption, body):
            kind = target.noun.lower().replace(" ", "-")
            lead = f"<strong>{target}</strong>{f' ({_text(caption)})' * bool(caption)}. "
            inside = _paragraphs(body, lead)
            return f'<div class="assertion {kind}" id="{target.anchor}">{inside}</div>'
        case tree.Argument(title, body):
            inside = _paragraphs(body, f"<em>{title}.</em> ", '<span class="end">∎</span>')
            return f'<div class="argument">{inside}</div>'
        case tree.Details(title, body):
            return f"<details><summary>{escape(title)}</summary>{_paragraphs(body)}</details>"
        case tree.Picture(target, _, images, caption):
            data = b64encode(images["svg"]).decode()
            return (
                f'<figure id="{target.anchor}">'
                f'<img alt="{target}" src="data:image/svg+xml;base64,{data}">'
                f"<figcaption><strong>{target}.</strong> {_text(caption)}</figcaption></figure>"
            )
