import assert from "node:assert/strict";
import test from "node:test";
import { legsOn, loopTicks, nestedOrder, outOfPlace } from "../../mmulb/ui/explore/board/benches.js";
import { faultsOf, readLine, tasksOf } from "../../mmulb/ui/explore/board/faults.js";
import { tryHandOver } from "../../mmulb/ui/explore/board/hand_over.js";
import { NEW, tryMove, tryReorder } from "../../mmulb/ui/explore/board/moves.js";
import { faultsText } from "../../mmulb/ui/explore/board/sentences.js";
import { BoardState } from "../../mmulb/ui/explore/board/state.js";

const TASKS = [0, 1, 2, 3, 4, 5];

/** Six tasks of 2 each, as the server describes them. Task 1 waits for task 0, and the cycle time is 10. */
function described(more = {}) {
  const each = (value) => TASKS.map(() => value);
  return {
    ids: TASKS.map(String),
    names: each(""),
    equipment: each(""),
    before: [[], [0], [], [], [], []],
    mean: each(2),
    byModel: each([2]),
    helpers: each(0),
    demanded: [0],
    walk: 0,
    capacity: 10,
    cycle: 10,
    tick: [1, 1],
    unit: "s",
    peakCapacity: null,
    maxEquipment: null,
    cell: null,
    together: [],
    singleEquipment: [],
    apart: [],
    allowed: [],
    slowMachines: [],
    ...more,
  };
}

const stationsOf = (...fronts) =>
  fronts.map((front, id) => ({ id, name: `${id + 1}`, front, back: [], headCount: 0 }));
const onBenches = () => readLine(described({ cell: { benches: TASKS.map((task) => [task]), spots: null } }));

test("a step takes the place of the one that it is dropped on, and a predecessor may not be passed", () => {
  const [line, stations] = [readLine(described()), stationsOf([0, 1, 2], [3, 4, 5])];
  const reordered = (task, other) => tryReorder(line, stations, [], { task, target: 0, other });
  assert.deepEqual(reordered(2, 0).stations[0].front, [2, 0, 1]);
  assert.deepEqual(reordered(1, 2).stations[0].front, [0, 2, 1]);
  assert.equal(reordered(0, 2).breaks[0].rule, "precedence");
});

test("a move leaves the order of work alone, and puts the task next to its link", () => {
  const stations = stationsOf([4, 0, 2, 3], [5, 1]);
  const moved = tryMove(readLine(described()), stations, [], { task: 1, target: 0 });
  assert.deepEqual(moved.stations.map(tasksOf), [[4, 0, 1, 2, 3], [5]]);
});

test("equipment that exists once is named when its tasks are parted", () => {
  const line = readLine(
    described({ equipment: ["", "", "Booth", "Booth", "", ""], singleEquipment: [[2, 3]] }),
  );
  const stations = stationsOf([0, 1, 2], [3, 4, 5]);
  assert.equal(faultsText(line, stations, faultsOf(line, stations)).brief, "Only one Booth");
});

test("on fixed benches a task takes along those up to the hand-over point", () => {
  const tried = tryHandOver(onBenches(), stationsOf([0, 1, 2, 3], [4, 5]), [], { task: 2, target: 1 });
  assert.deepEqual(tried.moved, [2, 3]);
  assert.deepEqual(tried.stations[1].front, [2, 3, 4, 5]);
});

test("a new operator takes the nearer end of a stretch, but never all of someone's work", () => {
  const stations = stationsOf([0, 1, 2, 3, 4], [5]);
  assert.deepEqual(tryHandOver(onBenches(), stations, [], { task: 1, target: NEW }).moved, [0, 1]);
  assert.equal(tryHandOver(onBenches(), stations, [], { task: 5, target: NEW }), null);
});

test("loops may enclose each other on a U, but never cross", () => {
  const owners = [0, 1, 1, 2, 0, 0];
  assert.deepEqual(legsOn(onBenches(), owners, nestedOrder(owners, false))[0], { front: [0], back: [4, 5] });
  assert.equal(nestedOrder(owners, true), null);
  assert.equal(nestedOrder([0, 1, 0, 1], false), null);
  assert.deepEqual(outOfPlace(onBenches().cell, [0, 4, 1, 2, 3, 5]), [4]);
});

test("a loop returns to its first task, with each step rounded up to a centimetre", () => {
  const spots = [
    [0, 0],
    [1, 1],
  ];
  assert.equal(loopTicks({ spots, centimetre: 3 }, [0, 1]), 2 * 142 * 3);
});

test("an Undo that passes a new time waits for the server's line", () => {
  const [state, sent] = [new BoardState(), []];
  const history = [
    { rows: [], start: true, isOnOtherLine: true },
    { rows: [0], start: false },
  ];
  const data = {
    token: "a",
    line: described(),
    stations: [["1", TASKS, [], 0]],
    history,
    place: 1,
    locks: [],
    confirmed: {},
  };
  state.receive(data, ({ list }) => sent.push(...list));
  state.step(-1);
  assert.deepEqual([state.place, state.awaitsLine, sent[0].by], [1, true, -1]);
  state.receive({ ...data, token: "b", confirmed: { [state.sender]: 1 } }, () => {});
  assert.equal(state.awaitsLine, false);
});
