"""Effect sizes: their standard errors, tests against a minimum effect, intervals and shrinkage."""

from fdr_core.effects.noise import reproduces, t_tests
from fdr_core.effects.origin import Origin
