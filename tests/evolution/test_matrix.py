"""COIN's matrix against Tables 1, 3 and 4 of the paper."""

from collections import Counter

import numpy as np
import pytest

from mmulb.evolution.encoded_line import to_line
from mmulb.evolution.matrix import FLOOR, initial_matrix, learn, sample_orders
from tests.lines import JACKSON_ARCS, jackson, line

LINE = to_line(jackson())
GOOD = np.array([[1, 4, 5, 3, 7, 9, 2, 6, 8, 10, 11]]) - 1
BAD = np.array([[1, 4, 3, 2, 6, 8, 10, 5, 7, 9, 11]]) - 1
NONE = GOOD[:0]


def table(text):
    """The printed cells, given here in ten-thousandths."""
    return np.array([row.split() for row in text.strip().splitlines()], float) / 10_000


TABLE_1 = table("""
       0 1000 1000 1000 1000 1000 1000 1000 1000 1000 1000
       0    0 1111 1111 1111 1111 1111 1111 1111 1111 1111
       0 1111    0 1111 1111 1111 1111 1111 1111 1111 1111
       0 1111 1111    0 1111 1111 1111 1111 1111 1111 1111
       0 1111 1111 1111    0 1111 1111 1111 1111 1111 1111
    1111    0 1111 1111 1111    0 1111 1111 1111 1111 1111
    1429 1429    0    0    0 1429    0 1429 1429 1429 1429
    1111 1111 1111 1111 1111    0 1111    0 1111 1111 1111
    1111 1111 1111 1111 1111 1111    0 1111    0 1111 1111
    1111 1111 1111 1111 1111 1111 1111    0 1111    0 1111
    1250 1250 1250 1250 1250 1250 1250 1250    0    0    0
""")
TABLE_3 = table("""
       0  970  970 1300  970  970  970  970  970  970  970
       0    0 1074 1074 1074 1444 1074 1074 1074 1074 1074
       0 1074    0 1074 1074 1074 1444 1074 1074 1074 1074
       0 1074 1074    0 1444 1074 1074 1074 1074 1074 1074
       0 1074 1444 1074    0 1074 1074 1074 1074 1074 1074
    1074    0 1074 1074 1074    0 1074 1444 1074 1074 1074
    1367 1367    0    0    0 1367    0 1367 1858 1367 1367
    1074 1074 1074 1074 1074    0 1074    0 1074 1444 1074
    1074 1444 1074 1074 1074 1074    0 1074    0 1074 1074
    1074 1074 1074 1074 1074 1074 1074    0 1074    0 1444
    1250 1250 1250 1250 1250 1250 1250 1250    0    0    0
""")
TABLE_4 = table("""
       0 1000 1000 1000 1000 1000 1000 1000 1000 1000 1000
       0    0 1111 1111 1111 1111 1111 1111 1111 1111 1111
       0  741    0 1111 1111 1111 1481 1111 1111 1111 1111
       0 1111  741    0 1481 1111 1111 1111 1111 1111 1111
       0 1111 1444 1111    0 1111  778 1111 1111 1111 1111
    1111    0 1111 1111 1111    0 1111 1111 1111 1111 1111
    1429 1429    0    0    0 1429    0 1429 1429 1429 1429
    1111 1111 1111 1111 1111    0 1111    0 1111 1111 1111
    1111 1481 1111 1111 1111 1111    0 1111    0 1111  741
    1111 1111 1111 1111  741 1111 1111    0 1111    0 1481
    1250 1250 1250 1250 1250 1250 1250 1250    0    0    0
""")


def learned(good, bad, rate=0.3):
    matrix = initial_matrix(LINE)
    learn(LINE, matrix, good, bad, rate)
    return matrix


def test_table_1_exactly():
    assert np.array_equal(initial_matrix(LINE).round(4), TABLE_1)


@pytest.mark.parametrize(("bad", "printed"), [(NONE, TABLE_3), (BAD, TABLE_4)])
def test_tables_3_and_4_but_for_the_term_they_leave_out(bad, printed):
    matrix = learned(GOOD, bad)
    paired = np.zeros_like(matrix, bool)
    for order in (*GOOD, *bad):
        paired[order[:-1], order[1:]] = True
    second_term = 0.3 / (TABLE_1 > 0).sum(axis=1, keepdims=True) ** 2
    assert np.array_equal(matrix.round(4)[~paired], printed[~paired])
    assert (abs(matrix - printed) <= second_term + 1e-4)[paired].all()
    assert matrix.sum(axis=1) == pytest.approx(1)


def test_equation_8_counts_a_pair_each_time_it_occurs():
    matrix = learned(np.repeat(GOOD, 2, axis=0), NONE)
    assert matrix[0, 3] == pytest.approx(0.1 + 2 * 0.3 / 10 - 2 * 0.3 / 100)
    assert matrix[0, 1] == pytest.approx(0.1 - 2 * 0.3 / 100)


def test_punishment_leaves_every_allowed_pair_a_chance():
    matrix = learned(NONE, np.repeat(BAD, 50, axis=0), rate=1)
    assert np.array_equal(matrix > 0, TABLE_1 > 0)
    assert matrix[0, 3] <= FLOOR / 10
    assert matrix.sum(axis=1) == pytest.approx(1)


def test_a_task_that_all_others_precede_has_an_empty_row():
    pair = to_line(line([1, 1], [(1, 2)], 2))
    matrix = initial_matrix(pair)
    learn(pair, matrix, np.array([[0, 1]]), np.empty((0, 2), int), 0.3)
    assert matrix.tolist() == [[0, 1], [0, 0]]


def test_orders_keep_precedence_and_follow_the_row_of_the_last_task():
    matrix = initial_matrix(LINE)
    matrix[0, 1:5] = [0.04, 0.08, 0.12, 0.16]
    orders = sample_orders(LINE, matrix, np.random.default_rng(1).random((4000, 11)))
    assert (np.sort(orders) == np.arange(11)).all()
    places = orders.argsort()
    assert all((places[:, before - 1] < places[:, after - 1]).all() for before, after in JACKSON_ARCS)
    assert np.bincount(orders[:, 1])[1:] / 4000 == pytest.approx([0.1, 0.2, 0.3, 0.4], abs=0.025)


def test_the_first_task_is_uniform_among_those_without_predecessors():
    fork = to_line(line([1, 1, 1], [(1, 3)], 3))
    draws = np.repeat(np.arange(100)[:, None] / 100, 3, axis=1)
    assert Counter(sample_orders(fork, initial_matrix(fork), draws)[:, 0].tolist()) == {0: 50, 1: 50}
