"""A page as bytes: small, and the same each time."""

from __future__ import annotations

import io
import re

from matplotlib.figure import Figure as Page

_METADATA: dict[str, dict[str, str | None]] = {
    "svg": {"Creator": None, "Date": None, "Format": None, "Type": None},
    "pdf": {"Creator": None, "Producer": None, "CreationDate": None},
    "png": {"Software": None},
}
FORMATS = tuple(_METADATA)
_PNG_DOTS_PER_INCH = 200
_LONG_PATH = 20_000


def encode(page: Page, image_format: str) -> bytes:
    # The bounding box of 3-D axes leaves their labels out.
    labels = [axis.label for axes in page.axes if (axis := getattr(axes, "zaxis", None))]
    buffer = io.BytesIO()
    page.savefig(
        buffer,
        format=image_format,
        metadata=_METADATA[image_format],
        dpi=_PNG_DOTS_PER_INCH,
        bbox_inches="tight",
        bbox_extra_artists=[*page.get_default_bbox_extra_artists(), *labels],
        pad_inches=0.05,
    )
    data = buffer.getvalue()
    return _compact(data.decode()).encode() if image_format == "svg" else data


def _compact(svg: str) -> str:
    """Matplotlib writes six decimals of a point, and a line for each vertex."""

    def shorten(path: re.Match[str]) -> str:
        decimals = 1 if len(path[1]) > _LONG_PATH else 2
        data = re.sub(r"-?\d+\.\d+", lambda n: f"{round(float(n[0]), decimals):g}", path[1])
        data = re.sub(r" ?([A-Za-z]) ?", r"\1", " ".join(data.split()))
        return f' d="{data}"'

    svg = re.sub(r"<!DOCTYPE[^>]*>|<!--.*?-->", "", svg.replace("\r\n", "\n"), flags=re.DOTALL)
    svg = re.sub(r'<g id="\w+_\d+"', "<g", svg)
    svg = re.sub(r'\sd="([^"]*)"', shorten, svg)
    return re.sub(r"\n\s*", "\n", svg)
