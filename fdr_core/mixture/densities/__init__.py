"""The registry of density estimators from which a local FDR can be computed."""

from collections.abc import Callable
from dataclasses import dataclass

from fdr_core import references
from fdr_core.arrays import Floats
from fdr_core.mixture.densities.bernstein import fit_bernstein
from fdr_core.mixture.densities.bum import fit_bum
from fdr_core.mixture.densities.grenander import fit_grenander
from fdr_core.mixture.densities.kerfdr import fit_kerfdr
from fdr_core.mixture.densities.kernel import fit_kernel
from fdr_core.mixture.densities.nomi import fit_nomi
from fdr_core.mixture.densities.ordered import fit_ordered
from fdr_core.mixture.densities.smooth import fit_smooth
from fdr_core.mixture.densities.spacings import fit_spacings
from fdr_core.mixture.densities.spline import fit_spline
from fdr_core.mixture.densities.twilight import fit_twilight
from fdr_core.mixture.options import FitOptions
from fdr_core.mixture.result import Fitted
from fdr_core.pi0 import FEW_TESTS
from fdr_core.registry import Entry, Registry


@dataclass(frozen=True, kw_only=True)
class Density(Entry):
    statistics: tuple[str, ...]
    fit: Callable[[Floats, FitOptions], Fitted]
    described: str
    """What a methods paragraph calls it."""
    uses_cutoff: bool = False
    finds_center: bool = False
    fewest_tests: int = FEW_TESTS
    """The number of tests below which its fit is not trusted."""


RECOMMENDED = "smooth"
"""The density that we recommend for p-values."""

DENSITIES = Registry(
    "density",
    Density(
        key="smooth",
        label="Smooth",
        recommended=True,
        advice="The least error in our simulations, above all when real effects are few. Its null is theory's.",
        citation=references.KIEFER_WOLFOWITZ,
        statistics=("p", "z"),
        described="FDR Explorer's own density 'Smooth', which averages parametric mixtures with a nonparametric one",
        fit=fit_smooth,
    ),
    Density(
        key="grenander",
        label="Grenander (fdrtool)",
        recommended=True,
        advice="Works for every statistic and fits its null, but is a rough guide for single tests.",
        citation=references.STRIMMER,
        statistics=("p", "z", "t", "r"),
        described="the modified Grenander density of fdrtool",
        fit=fit_grenander,
        uses_cutoff=True,
    ),
    Density(
        key="kernel",
        label="Kernel (qvalue)",
        advice="A smooth density of the p-values, as in the qvalue package.",
        citation=references.STOREY_TIBSHIRANI,
        statistics=("p",),
        described="the kernel density of qvalue",
        fit=fit_kernel,
    ),
    Density(
        key="spline",
        label="Spline (locfdr)",
        recommended=True,
        advice="Efron's smooth fit to z-scores, which lets the two tails differ and finds the null's centre.",
        citation=references.EFRON,
        statistics=("z",),
        described="the Poisson spline density of locfdr",
        fit=fit_spline,
        finds_center=True,
        fewest_tests=1000,
    ),
    Density(
        key="bum",
        label="Beta-uniform",
        advice="Two parameters only: steady in short lists, and biased if the shape is wrong.",
        citation=references.POUNDS_MORRIS,
        statistics=("p",),
        described="a beta-uniform mixture",
        fit=fit_bum,
    ),
    Density(
        key="nomi",
        label="Normal mixture (nomi)",
        advice="One normal for the real effects: very good if they are of one size, and poor if they are not.",
        citation=references.MCLACHLAN,
        statistics=("p",),
        described="a two-component normal mixture",
        fit=fit_nomi,
    ),
    Density(
        key="ordered",
        label="Ordered hazards (localFDR)",
        advice="Assumes only that real effects give smaller p-values; second to Smooth in long lists.",
        citation=references.LIAO,
        statistics=("p",),
        described="a variant of the stochastic-order model of localFDR",
        fit=fit_ordered,
    ),
    Density(
        key="twilight",
        label="Twilight",
        advice="A spline through 100 bins: fair for many weak effects, too blunt for a few strong ones.",
        citation=references.SCHEID_SPANG,
        statistics=("p",),
        described="a variant of the twilight estimator",
        fit=fit_twilight,
    ),
    Density(
        key="spacings",
        label="Spacings (LocalFDR)",
        advice="Smooths over a fifth of the ranks: good for many weak effects, too blunt for a few strong ones.",
        citation=references.AUBERT,
        statistics=("p",),
        described="smoothed spacings of the ordered p-values",
        fit=fit_spacings,
    ),
    Density(
        key="kerfdr",
        label="Weighted kernel (kerfdr)",
        advice="A kernel density of the real effects alone. It is noisy, above all in short lists.",
        citation=references.ROBIN,
        statistics=("p",),
        described="the weighted kernel density of kerfdr",
        fit=fit_kerfdr,
    ),
    Density(
        key="bernstein",
        label="Bernstein (nFDR)",
        aliases=("nfdr",),
        advice="Made for the tail FDR; its local FDR is noisy in short lists.",
        citation=references.GUAN,
        statistics=("p",),
        described="Bernstein polynomials",
        fit=fit_bernstein,
    ),
)
