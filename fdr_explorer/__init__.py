"""FDR Explorer: the readers, figures, reports, app and command line around `fdr_core`."""
