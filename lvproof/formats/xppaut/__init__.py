"""XPPAUT's `.ode` files.

XPPAUT passes over much in silence. Where it computes other equations than the text appears to
give, the file is refused; where only a start or an option differs, a note says so.
"""

from lvproof.formats.xppaut.reader import read_xppaut

__all__ = ["read_xppaut"]
