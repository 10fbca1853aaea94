// The same moves by keyboard. One task is in the tab order, and the arrows go from there.

import { tasksOf } from "./faults.js";
import { NEW } from "./moves.js";

const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const within = (list, index) => list[Math.max(0, Math.min(list.length - 1, index))];

export function onBoardKey(board, event) {
  const { hand, state } = board;
  const task = event.target.closest(".task")?.task;
  if (task === undefined || event.ctrlKey || event.metaKey || event.altKey) return;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const isCarrying = hand.task !== null;
  if (key in ARROWS && isCarrying) steer(board, ...ARROWS[key]);
  else if (key in ARROWS) wander(board, task, ...ARROWS[key]);
  else if ((key === "Enter" || key === " ") && isCarrying) hand.drop();
  else if (key === "Enter" || key === " ") hand.take(task);
  else if (key === "n" && isCarrying) aimInView(board, NEW);
  else if (key === "l") board.toggleLock(state.at[task]);
  else if (key === "t") board.editTask("retime");
  else if (key === "s") board.editTask("split");
  else return;
  event.preventDefault();
  event.stopPropagation();
}

function wander(board, task, right, up) {
  const { stations, at } = board.state;
  const places = board.view.order.filter((place) => tasksOf(stations[place]).length);
  const tasks = tasksOf(stations[within(places, places.indexOf(at[task]) + right)]);
  board.focus(within(tasks, tasksOf(stations[at[task]]).indexOf(task) + up), { reveal: true });
}

/** Left and right choose the operator. Up and down choose a task there to swap with, or at home a new step. */
function steer(board, right, up) {
  const { hand, view, state } = board;
  const places = [...view.columns.keys()].filter((place) => place === hand.home || hand.isTarget(place));
  const target = within(places, places.indexOf(hand.aim?.target ?? hand.home) + right);
  if (target === hand.home) {
    const tasks = tasksOf(state.stations[target]);
    const now = hand.aim?.target === target ? hand.aim.other : hand.task;
    return aimInView(board, target, within(tasks, tasks.indexOf(now) + up));
  }
  const others = [null, ...(up && target !== NEW ? tasksOf(state.stations[target]) : [])];
  aimInView(board, target, within(others, others.indexOf(hand.aim?.other ?? null) + up));
}

function aimInView({ hand, view }, target, other = null) {
  hand.pointAt(target, other);
  view.columns.get(target).scrollIntoView({ block: "nearest" });
}

/** Undo, redo and Esc work wherever the focus is, except while typing. */
export function onPageKey(board, event) {
  if (board.form.isOpen) return;
  if (event.key === "Escape") return board.putBack();
  const key = event.key?.toLowerCase();
  if (!(event.ctrlKey || event.metaKey) || event.altKey || (key !== "z" && key !== "y")) return;
  if (event.composedPath()[0].matches?.("input, textarea, [contenteditable]")) return;
  event.preventDefault();
  board.step(key === "y" || event.shiftKey ? 1 : -1);
}
