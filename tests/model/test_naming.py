import pytest

from mmulb import Balance, Station
from mmulb.model.numbers import figure, figure_down, figure_up, figures_apart
from tests.lines import line

CHAIN = line([1, 1, 1, 1], [(1, 2), (2, 3), (3, 4)], cycle_time=5)
# The station at the mouth packs the finished product.
STATIONS = (Station((), ("4",)), Station(("1",), ("3",)), Station(("2",)))


def test_operators_are_named_as_the_product_meets_them():
    balance = Balance(CHAIN, STATIONS)
    assert (balance.flow_order, balance.names) == ((2, 3, 1), ("3", "1", "2"))
    assert balance.name_of(1, 2) == "Operators 1, 3"


def test_the_planners_own_labels_come_first():
    balance = Balance(CHAIN, STATIONS, ("Packing", "7", "OP10"))
    assert [balance.name_of(1), balance.name_of(2)] == ["Packing", "Operator 7"]
    assert balance.name_of(1, 2) == "Operator 7, Packing"


def test_a_crossover_is_needless_unless_inner_work_comes_between():
    assert Balance(CHAIN, STATIONS).needless_crossovers == ()
    assert Balance(line([1, 1, 1, 1], [(1, 2)]), STATIONS).needless_crossovers == (2,)


@pytest.mark.parametrize(
    ("value", "shown"),
    [(77.8333, "77.8"), (2.5398, "2.54"), (265.08, "265.1"), (10190.6, "10,191"), (49.25, "49.3"), (0, "0")],
)
def test_figures_have_no_false_precision(value, shown):
    assert figure(value) == shown


def test_rounding_never_makes_a_statement_false():
    assert (figure_down(16 / 3), figure_up(16 / 3), figure_up(0.07)) == ("5.33", "5.34", "0.07")
    assert figures_apart(72.004, 72) == ("72.004", "72")
