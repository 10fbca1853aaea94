// The task in the planner's hand, whether by mouse, finger or keyboard: where it may go, and putting it down.

import { tasksOf } from "./faults.js";
import { NEW, tryMove } from "./moves.js";
import { BY_TOUCH, faultsText, sideEffects, taskText, titleOf } from "./sentences.js";

const SLICE_MS = 8; // of judging targets between two frames

export class Hand {
  task = null;
  aim = null; // {target, other}: a station, and a task there to take in exchange

  constructor(board) {
    this.board = board;
    this.bench = board.bench;
    this.view = board.view;
  }

  get home() {
    return this.bench.at[this.task];
  }

  /** Returns whether the task could be taken. */
  take(task) {
    this.release();
    const { bench, view } = this;
    if (bench.isLocked(bench.at[task])) {
      this.board.say(
        `${titleOf(bench.stations[bench.at[task]])} is locked. Open the lock to move this task.`,
      );
      return false;
    }
    this.task = task;
    view.grid.classList.add("carrying");
    view.cards.get(task).classList.add("carried");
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
    const isAlone = tasksOf(this.bench.stations[this.home]).length === 1;
    return place !== this.home && !(place === NEW && isAlone);
  }

  /** {kind, brief, full} in words, with the line that would result unless the target is locked. */
  outcome({ target, other }) {
    const { line, stations, faults } = this.bench;
    if (target !== NEW && this.bench.isLocked(target)) {
      return { kind: "locked", brief: "Locked", full: `${titleOf(stations[target])} is locked.` };
    }
    const tried = tryMove(line, stations, faults, { task: this.task, target, other });
    const place = tried.stations.findIndex((station) => station.id === tried.receiver);
    const load = this.view.load(tried.stations, place);
    const swap = other === null ? "" : `, in exchange for ${taskText(line, other)}`;
    const where = `${titleOf(tried.stations[place])}${swap}: ${load.text}.`;
    const { brief, full } = faultsText(line, tried.stations, tried.breaks, this.task);
    const fine = tried.faults.length ? "Breaks nothing more." : "Holds.";
    return {
      kind: brief ? "breaks" : "holds",
      brief: brief ? `✗ ${brief}` : `✓ ${tried.faults.length ? "Fits" : "Holds"}`,
      full: `${where} ${full || fine} ${sideEffects(stations, tried.stations)}`.trim(),
      stations: tried.stations,
      load: load.each,
    };
  }

  markTarget(aim) {
    const outcome = this.outcome(aim);
    this.view.mark(aim.target, outcome.kind, outcome.brief);
    return outcome;
  }

  /** Aim at a station, or with null at none. Returns what a drop would do, in words. */
  pointAt(target, other = null) {
    const aim = target !== null && this.isTarget(target) ? { target, other } : null;
    if (aim && aim.target === this.aim?.target && aim.other === this.aim.other) return this.words;
    if (this.aim) {
      this.view.preview(this.aim.target);
      this.view.cards.get(this.aim.other)?.classList.remove("carried");
      if (this.aim.other !== null) this.markTarget({ target: this.aim.target, other: null });
    }
    this.aim = aim;
    this.words = "";
    if (aim) {
      const outcome = this.markTarget(aim);
      this.view.preview(target, outcome.load ?? null);
      this.view.cards.get(other)?.classList.add("carried");
      this.words = outcome.full;
    }
    const back = BY_TOUCH ? "Tap it again to put it back." : "Esc puts it back.";
    this.board.say(
      this.words || `Choose an operator for task ${taskText(this.bench.line, this.task)}. ${back}`,
    );
    return this.words;
  }

  drop() {
    const { task } = this;
    const outcome = this.aim && this.outcome(this.aim);
    this.release();
    if (outcome?.stations) {
      this.bench.put(outcome.stations);
      this.board.draw(task);
      this.board.say(`Moved task ${taskText(this.bench.line, task)} to ${outcome.full}`);
    } else if (outcome) this.board.say(outcome.full);
  }

  release() {
    if (this.task === null) return;
    cancelAnimationFrame(this.frame);
    const { grid, columns } = this.view;
    grid.classList.remove("carrying");
    for (const card of grid.querySelectorAll(".carried")) card.classList.remove("carried");
    for (const place of columns.keys()) this.view.mark(place);
    if (this.aim) this.view.preview(this.aim.target);
    this.task = this.aim = null;
    this.board.say();
  }
}
