"""Models from other tools' files. Each is turned into `.lv` text, and that text is then read."""

from lvproof.formats.reading import format_of, read_model

__all__ = ["format_of", "read_model"]
