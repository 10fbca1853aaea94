"""How many more stations do hard U-lines of 1,000 tasks get with rules than without?

python -m benchmarks.long_lines DATA/otto-hard [--seconds 5] [--rules zoning]

It takes the files n1000_*.alb with fewer than three tasks a station, which are the hard ones. Each line is
solved, given rules that its balance keeps, and solved again from nothing.
"""

import argparse
from pathlib import Path

from benchmarks.drawn_rules import RULES
from benchmarks.one_core import solve_on_one_core
from mmulb import read


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=5, help="of one core")
    parser.add_argument("--rules", choices=list(RULES), default="zoning")
    given = parser.parse_args()
    print("| Line | Without rules | With rules | More |\n|---|--:|--:|--:|")
    for file in sorted(given.folder.glob("n1000_*.alb")):
        plain = read(file, layout="u")
        if len(plain.tasks) >= 3 * plain.total_time / plain.cycle:
            continue
        free = solve_on_one_core(plain, given.seconds, stations_only=True)
        line = RULES[given.rules](free.recommended, 1)
        ruled = solve_on_one_core(line, given.seconds, stations_only=True, seed=2)
        without, with_rules = free.fewest_stations, ruled.fewest_stations
        print(f"| {file.stem} | {without} | {with_rules} | {with_rules - without} |", flush=True)


if __name__ == "__main__":
    main()
