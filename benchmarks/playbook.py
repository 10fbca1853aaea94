"""CPU time to make and print a playbook. Run as `python -m benchmarks.playbook`."""

import time

import mmulb
from mmulb.saving.samples import load_sample
from mmulb.saving.write import to_file


def row(name: str, line: mmulb.Instance) -> str:
    start = time.process_time()
    playbook = mmulb.study_playbook(line, threads=1)
    made = time.process_time()
    to_file(playbook, "playbook.html")
    printed = time.process_time()
    proven = sum(entry.result.cycle_time_proven for entry in playbook)
    loss = max(entry.time_a_piece / entry.balance.instance.cycle - 1 for entry in playbook)
    figures = [name, len(line.tasks), len(playbook), proven, f"{loss:.1%}"]
    return f"| {' | '.join(map(str, figures))} | {made - start:.1f} s | {printed - made:.2f} s |"


def main() -> None:
    cell, washer = load_sample("machining-cell"), load_sample("washing-machine")
    washer_benches = mmulb.fix_benches(mmulb.solve(washer, iterations=5).recommended, walk_per_metre=0.9)
    mmulb.study_playbook(cell)  # compiles or loads the kernels
    print("| Line | Tasks | Head counts | Proven | Most lost against the cycle time | Study | Print |")
    print("|---" * 7 + "|")
    lines = {
        "Machining cell, fixed benches": cell,
        "Washing machine, fixed benches": washer_benches,
        "Washing machine, free": washer,
        "Generated, free": mmulb.generate(1000, models=3),
    }
    for name, line in lines.items():
        print(row(name, line), flush=True)


if __name__ == "__main__":
    main()
