"""Simulated experiments that only the benchmarks and the tests use. Those of the lessons are in `fdr_core`."""
