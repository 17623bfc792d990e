"""Slow twins of the methods, written as the papers state them: which tests are rejected at a level."""

import itertools
import math

import numpy as np

from fdr_core import adjust

SLACK = 1 + 1e-12


def _step_up(p, critical):
    ordered = sorted(p)
    last = max((k for k in range(1, len(p) + 1) if ordered[k - 1] <= critical(k) * SLACK), default=0)
    return [last > 0 and value <= ordered[last - 1] for value in p]


def _step_down(p, critical):
    ordered = sorted(p)
    stop = next((value for k, value in enumerate(ordered, 1) if value > critical(k) * SLACK), math.inf)
    return [value < stop for value in p]


def _two_stage(p, level):
    m, first_level = len(p), level / (1 + level)
    first = sum(_step_up(p, lambda k: k * first_level / m))
    if first in (0, m):
        return [first == m] * m
    return _step_up(p, lambda k: k * first_level / (m - first))


def kept_sets(p, level):
    """Every set of tests that Simes' test does not reject."""
    for size in range(1, len(p) + 1):
        for members in itertools.combinations(range(len(p)), size):
            ordered = sorted(p[i] for i in members)
            if all(size * value > j * level * SLACK for j, value in enumerate(ordered, 1)):
                yield set(members)


def _hommel(p, level):
    retained = set().union(*kept_sets(p, level))
    return [i not in retained for i in range(len(p))]


def rejections(method, p, level, pi0=1.0):
    m = len(p)
    harmonic = sum(1 / j for j in range(1, m + 1))
    return {
        "bh": lambda: _step_up(p, lambda k: k * level / m),
        "q_value": lambda: _step_up(p, lambda k: k * level / (m * pi0)),
        "by": lambda: _step_up(p, lambda k: k * level / (m * harmonic)),
        "by_negative": lambda: _step_up(p, lambda k: k * level / (m * (math.log(m) + 0.5772156649015329 + 0.5 / m))),
        "two_stage": lambda: _two_stage(p, level),
        "bonferroni": lambda: _step_up(p, lambda k: level / m),
        "sidak": lambda: _step_up(p, lambda k: 1 - (1 - level) ** (1 / m)),
        "holm": lambda: _step_down(p, lambda k: level / (m + 1 - k)),
        "holm_sidak": lambda: _step_down(p, lambda k: 1 - (1 - level) ** (1 / (m + 1 - k))),
        "hochberg": lambda: _step_up(p, lambda k: level / (m + 1 - k)),
        "hommel": lambda: _hommel(p, level),
    }[method]()


def two_steps(p, genes, method, level):
    """For each test: the Simes p-value of its gene, whether that gene is rejected, and whether the test is."""
    rows = {gene: [i for i, own in enumerate(genes) if own == gene] for gene in set(genes)}
    simes = {
        gene: min(value * len(own) / k for k, value in enumerate(sorted(p[i] for i in own), 1))
        for gene, own in rows.items()
    }
    # Closed testing takes too long for this many genes.
    decisions = adjust(list(simes.values()), method) <= level * SLACK if method == "hommel" else None
    rejected = dict(
        zip(simes, rejections(method, list(simes.values()), level) if decisions is None else decisions, strict=True)
    )
    inner, tests = level * sum(rejected.values()) / len(rows), {}
    for gene, own in rows.items():
        within = rejections("bh", [p[i] for i in own], inner)
        tests |= {i: rejected[gene] and passes for i, passes in zip(own, within, strict=True)}
    return tuple(
        np.array(column)
        for column in zip(*((simes[g], rejected[g], tests[i]) for i, g in enumerate(genes)), strict=True)
    )
