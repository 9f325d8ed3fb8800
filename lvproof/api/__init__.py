"""The Python interface. Import these names from `lvproof` itself."""

from lvproof.api.model import Model
from lvproof.api.results import Analysis, Equilibria, Equilibrium, Plot, Result

__all__ = ["Analysis", "Equilibria", "Equilibrium", "Model", "Plot", "Result"]
