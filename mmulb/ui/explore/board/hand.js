// The task in the planner's hand, whether by mouse, finger or keyboard: where it may go, and putting it down.

import { tasksOf } from "./faults.js";
import { tryHandOver } from "./hand_over.js";
import { NEW, tryMove, tryReorder } from "./moves.js";
import { BY_TOUCH, faultsText, sideEffects, taskText, titleOf } from "./sentences.js";

/**
 * What a drop would do. One that is refused has no `stations`.
 * @typedef {{kind: string, brief: string, full: string, stations?: object[], load?: number, moved?: number[]}} Outcome
 */

const SLICE_MS = 8; // of judging targets between two frames

/** @returns {Outcome} */
const refused = (brief, full) => ({ kind: "locked", brief, full });

/** The task that is being moved, and the place that it is aimed at. */
export class Hand {
  task = null;
  aim = null; // {target, other}: a station, and a task there to swap with, or at home to pass

  constructor(board) {
    this.board = board;
    this.state = board.state;
    this.view = board.view;
  }

  get home() {
    return this.state.at[this.task];
  }

  /** Returns whether the task could be taken. */
  take(task) {
    this.release();
    const { state, view } = this;
    if (state.awaitsLine) return false;
    if (state.isLocked(state.at[task])) {
      this.board.say(
        `${titleOf(state.stations[state.at[task]])} is locked. Open the lock to move this task.`,
      );
      return false;
    }
    this.task = task;
    view.grid.classList.add("carrying");
    this.pointAt(null);
    // The nearest first, since on a long line the rest are out of sight.
    const places = [...view.columns.keys()];
    const distance = new Map(
      places.map((place, index) => [place, Math.abs(index - places.indexOf(this.home))]),
    );
    const waiting = places
      .filter((place) => this.isTarget(place))
      .sort((a, b) => distance.get(b) - distance.get(a));
    const judgeSome = () => {
      const end = performance.now() + SLICE_MS;
      while (waiting.length && performance.now() < end)
        this.markTarget({ target: waiting.pop(), other: null });
      if (waiting.length) this.frame = requestAnimationFrame(judgeSome);
    };
    judgeSome();
    return true;
  }

  isTarget(place) {
    const isAlone = tasksOf(this.state.stations[this.home]).length === 1;
    return place !== this.home && !(place === NEW && isAlone);
  }

  /** @returns {Outcome} */
  outcome({ target, other }) {
    const { line, stations, faults } = this.state;
    const move = { task: this.task, target, other };
    if (target === this.home) return this.reordered(move);
    if (target !== NEW && this.state.isLocked(target)) {
      return refused("Locked", `${titleOf(stations[target])} is locked.`);
    }
    const tried = (line.cell ? tryHandOver : tryMove)(line, stations, faults, move);
    if (!tried) {
      const why = target === NEW ? "A new operator would take all of this work." : "Two loops would cross.";
      return refused("Not from here", `${why} The benches stay where they are.`);
    }
    const along = "moved" in tried ? tried.moved.filter((task) => task !== this.task) : [];
    if (along.length)
      return this.judged(tried, `, together with ${along.map((task) => line.ids[task]).join(", ")}`);
    return this.judged(tried, other === null ? "" : `, in exchange for ${taskText(line, other)}`);
  }

  /** The outcome of a new place in the operator's own order of work, which must keep the precedence. */
  reordered(move) {
    const { line, stations, faults } = this.state;
    if (line.cell) {
      return refused("Benches stay", "The benches set the order. Reorder them under Rules on the Line page.");
    }
    const tried = tryReorder(line, stations, faults, move);
    const outOfOrder = tried.breaks.filter((fault) => fault.rule === "precedence");
    if (outOfOrder.length) {
      const { brief, full } = faultsText(line, tried.stations, outOfOrder, this.task);
      return { kind: "breaks", brief: `✗ ${brief}`, full: `The order stays. ${full}` };
    }
    return this.judged(tried, `, as step ${tasksOf(tried.stations[move.target]).indexOf(this.task) + 1}`);
  }

  /** `detail` follows the operator's name. */
  judged(tried, detail) {
    const { line, stations } = this.state;
    const place = tried.stations.findIndex((station) => station.id === tried.receiver);
    const load = this.view.load(tried.stations, place);
    const where = `${titleOf(tried.stations[place])}${detail}: ${load.text}.`;
    const { brief, full } = faultsText(line, tried.stations, tried.breaks, this.task);
    const fine = tried.faults.length ? "Breaks nothing more." : "Holds.";
    return {
      kind: brief ? "breaks" : "holds",
      brief: brief ? `✗ ${brief}` : `✓ ${tried.faults.length ? "Fits" : "Holds"}`,
      full: `${where} ${full || fine} ${sideEffects(stations, tried.stations)}`.trim(),
      stations: tried.stations,
      load: load.each,
      moved: tried.moved ?? [],
    };
  }

  markTarget(aim) {
    const outcome = this.outcome(aim);
    this.view.mark(aim.target, outcome.kind, outcome.brief);
    return outcome;
  }

  /** The aim at a station and a task there, or null if a drop would do nothing. */
  aimAt(target, other) {
    if (target === this.home) return other === null || other === this.task ? null : { target, other };
    if (target === null || !this.isTarget(target)) return null;
    return { target, other: this.state.line.cell ? null : other };
  }

  /** Aim at a station, or with null at none. Returns what a drop would do, in words. */
  pointAt(target, other = null) {
    const { view } = this;
    const aim = this.aimAt(target, other);
    if (aim && aim.target === this.aim?.target && aim.other === this.aim.other) return this.words;
    if (this.aim) {
      view.preview(this.aim.target);
      if (this.aim.target === this.home) view.mark(this.home);
      else if (this.aim.other !== null) this.markTarget({ target: this.aim.target, other: null });
    }
    this.aim = aim;
    const outcome = aim && this.markTarget(aim);
    this.words = outcome?.full ?? "";
    if (aim) view.preview(target, outcome.load ?? null);
    if (aim?.target === this.home) {
      const tasks = tasksOf(this.state.stations[this.home]);
      view.showCarried([this.task], other, tasks.indexOf(this.task) < tasks.indexOf(other));
    } else view.showCarried([this.task, aim?.other, ...(outcome?.moved ?? [])]);
    const back = BY_TOUCH ? "Tap it again to put it back." : "Esc puts it back.";
    this.board.say(
      this.words || `Choose an operator for task ${taskText(this.state.line, this.task)}. ${back}`,
    );
    return this.words;
  }

  drop() {
    const { task } = this;
    const outcome = this.aim && this.outcome(this.aim);
    this.release();
    if (outcome?.stations) {
      this.state.put(outcome.stations);
      this.board.draw(task);
      this.board.say(`Moved task ${taskText(this.state.line, task)} to ${outcome.full}`);
    } else if (outcome) this.board.say(outcome.full);
  }

  release() {
    if (this.task === null) return;
    cancelAnimationFrame(this.frame);
    const { grid, columns } = this.view;
    grid.classList.remove("carrying");
    this.view.showCarried([]);
    for (const place of columns.keys()) this.view.mark(place);
    if (this.aim) this.view.preview(this.aim.target);
    this.task = this.aim = null;
    this.board.say();
  }
}
