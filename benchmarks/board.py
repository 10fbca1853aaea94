"""The board's cost in the browser, in milliseconds of CPU time: `python -m benchmarks.board`."""

from mmulb.generate import generate
from mmulb.saving.write import to_json
from tests.balances import greedy
from tests.browser import driver, serving

# Reading a size makes the browser lay the board out.
STEPS = {
    "Draw the board": "b => { b.view.fit(); b.draw(); b.root.offsetHeight }",
    "Take a task": "b => { b.hand.take(b.state.stations[1].front[0] ?? 0); b.root.offsetHeight }",
    "Judge every target": "b => b.view.order.filter(k => b.hand.isTarget(k))"
    ".forEach(target => b.hand.outcome({target, other: null}))",
    "Drop it, with new loads": "b => { b.hand.pointAt(+!b.hand.home); b.hand.drop(); b.root.offsetHeight }",
}


def main() -> None:
    with driver.chromium() as browser, serving.serve() as server:
        for size in (100, 1000):
            line = generate(size, models=5)
            balance = greedy(line.replace(cycle_time=round(2 * max(line.mean_times.values()))))
            visitor = driver.Visitor(browser, server.url).open()
            visitor.upload("balance.json", to_json(balance))
            visitor.wait_for_line()
            visitor.tab("Board")
            visitor.page.locator(".task").first.wait_for()
            print(f"{size:,} tasks, {balance.head_count} operators")
            measure(visitor)
            visitor.close()


def measure(visitor: driver.Visitor) -> None:
    tools = visitor.context.new_cdp_session(visitor.page)
    tools.send("Performance.enable")
    board = visitor.page.locator(".board").evaluate_handle("root => root.board")

    def spent() -> float:
        return next(
            m["value"] for m in tools.send("Performance.getMetrics")["metrics"] if m["name"] == "ThreadTime"
        )

    for name, step in STEPS.items():
        before = spent()
        board.evaluate(step)
        print(f"  {name:<26}{1000 * (spent() - before):6.0f}")


if __name__ == "__main__":
    main()
