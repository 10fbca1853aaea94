"""Populations made from bare scores, for tests of ranking and acceptance."""

import numpy as np

from mmulb.evolution.population import Population


def scored(*points):
    """One individual for each (stations, groups, smoothness). Its one-task order is its row number."""
    stations, groups, smoothness = map(np.array, zip(*points, strict=True))
    rows = np.arange(len(points))[:, None]
    return Population(rows, rows, rows, stations, groups, smoothness.astype(float))


def rows_of(population):
    return population.orders[:, 0].tolist()
