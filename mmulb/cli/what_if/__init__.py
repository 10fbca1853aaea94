"""The commands that ask "what if?" about a line."""

from mmulb.cli.what_if import evaluate, mix, rebalance, scenarios, staff, takt

COMMANDS = (takt.takt, mix.mix, evaluate.evaluate, rebalance.rebalance, staff.staff, scenarios.scenarios)
