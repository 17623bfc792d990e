"""Effect sizes: their standard errors, tests of a least effect, intervals and shrinkage."""

from fdr_core.effects.noise import reproduces, t_tests
from fdr_core.effects.origin import Origin

__all__ = ["Origin", "reproduces", "t_tests"]
