"""SBML, levels 2 and 3."""

from lvproof.formats.sbml.reader import read_sbml

__all__ = ["read_sbml"]
