"""Draws results as Plotly figures. These functions compute no statistics, and also work in a notebook."""

from fdr_explorer.figures.histogram import p_histogram
from fdr_explorer.figures.mixture import mixture_plot
from fdr_explorer.figures.qq import qq_plot
from fdr_explorer.figures.rank import rank_plot
from fdr_explorer.figures.z import z_plot

__all__ = ["mixture_plot", "p_histogram", "qq_plot", "rank_plot", "z_plot"]
