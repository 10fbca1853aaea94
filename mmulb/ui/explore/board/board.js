// The component: the toolbar, and what ties the other parts together.

import { whenQuiet } from "../../common/unprompted.js";
import { Bench } from "./bench.js";
import { Columns } from "./columns.js";
import { sum, weigh } from "./faults.js";
import { Hand } from "./hand.js";
import { onBoardKey, onPageKey } from "./keyboard.js";
import { Pointer } from "./pointer.js";
import { BY_TOUCH, counted, titleOf } from "./sentences.js";

const MOST_TASKS_AT_A_GLANCE = 60; // beyond, there is a field to find one
const RETRY_MS = 5000;
const HINT = BY_TOUCH
  ? "Hold a task and drag it to another operator, or tap the task and then the operator."
  : "Drag a task to another operator; with Shift, onto a task to swap. Keys: arrows, Enter to take and drop, L to lock.";

window.mmulbBench ??= new Bench(); // unconfirmed changes outlive the component

class Board {
  bench = window.mmulbBench;
  current = null; // the task that is in the tab order

  constructor(root) {
    this.root = root;
    this.view = new Columns(root, this.bench);
    this.hand = new Hand(this);
    this.pointer = new Pointer(this);
    const { grid } = this.view;
    grid.addEventListener("keydown", (event) => onBoardKey(this, event));
    grid.addEventListener(
      "focusin",
      ({ target }) => target.task !== undefined && this.makeCurrent(target.task),
    );
    this.part("undo").onclick = () => this.step(-1);
    this.part("redo").onclick = () => this.step(1);
    this.part("model").onchange = ({ target }) => this.showModel(target.selectedIndex - 1);
    this.part("find").oninput = () => this.find();
    this.part("find").onkeydown = (event) => {
      event.stopPropagation(); // Streamlit cannot see that this is a text field, and has keys of its own
      if (event.key === "Enter") this.find()?.focus();
    };
    this.onPage("keydown", (event) => onPageKey(this, event));
    // Whatever is done elsewhere may take the board off the page.
    for (const name of ["pointerdown", "focusin"]) {
      this.onPage(name, (event) => event.composedPath().includes(root) || this.bench.flush());
    }
    new ResizeObserver(() => this.resize()).observe(root);
    this.say();
  }

  part(name) {
    return this.root.querySelector(`.${name}`);
  }

  /** Listen to the whole page, for as long as the board is on it. */
  onPage(name, listener) {
    const hear = (event) => {
      if (!this.root.isConnected) document.removeEventListener(name, hear, true);
      else if (this.root.offsetParent) listener(event);
    };
    document.addEventListener(name, hear, true);
  }

  /** Streamlit can lose a message between two runs that overlap. One left unanswered goes again, ever more rarely. */
  send(changes, attempt = 0) {
    this.setStateValue("changes", { ...changes, attempt });
    const again = () => this.root.isConnected && this.bench.isWaiting && this.send(changes, attempt + 1);
    whenQuiet("board", RETRY_MS * 4 ** attempt, again);
  }

  receive(data, setStateValue) {
    this.setStateValue = setStateValue;
    const isAnother = data.token !== this.token;
    this.token = data.token;
    for (const [name, colour] of Object.entries(data.colours))
      this.root.style.setProperty(`--${name}`, colour);
    if (this.bench.receive(data, (changes) => this.send(changes)) || isAnother) {
      this.putBack();
      if (isAnother) this.start();
      this.draw();
    } else this.drawToolbar();
  }

  start() {
    const { models, ids } = this.bench.line;
    const choice = this.part("model");
    const shown = models.indexOf(choice.value);
    choice.replaceChildren(
      new Option("Mean of the mix", ""),
      ...models.map((name) => new Option(name, name)),
    );
    choice.selectedIndex = shown + 1;
    choice.hidden = models.length < 2;
    this.part("find").hidden = ids.length <= MOST_TASKS_AT_A_GLANCE;
    Object.assign(this.view, { model: shown < 0 ? null : shown, known: [] });
    this.width = this.root.clientWidth;
    this.view.fit();
    this.say();
  }

  resize() {
    if (!this.bench.line || !this.root.clientWidth || this.root.clientWidth === this.width) return;
    this.width = this.root.clientWidth;
    this.putBack();
    this.view.fit();
    this.draw();
  }

  /** `focused` is a task to give the focus to. Otherwise the focus stays where it is. */
  draw(focused = null) {
    const { view, bench } = this;
    const hadFocus = view.grid.contains(this.root.getRootNode().activeElement);
    view.draw();
    const task = [focused, this.current].find((one) => view.cards.has(one)) ?? view.cards.keys().next().value;
    if (hadFocus || focused !== null) this.focus(task);
    else this.makeCurrent(task);
    if (bench.line.ids.length > MOST_TASKS_AT_A_GLANCE) this.highlight();
    this.drawToolbar();
  }

  drawToolbar() {
    const { canUndo, canRedo, holds, line, stations, unconfirmed } = this.bench;
    this.part("undo").disabled = !canUndo;
    this.part("redo").disabled = !canRedo;
    const operators = counted(sum(stations.map((station) => weigh(line, station).operators)), "operator");
    const standing = this.part("standing");
    standing.textContent = holds ? `✓ Holds with ${operators}` : `✗ Does not hold with ${operators}`;
    standing.classList.toggle("fault", !holds);
    this.root.ariaBusy = String(unconfirmed.length > 0);
  }

  say(words = "") {
    const forModel = "These are one model's times. Whether a move holds is judged on the mix.";
    this.part("status").textContent = words || (this.view.model === null ? HINT : forModel);
  }

  makeCurrent(task) {
    this.view.cards.get(this.current)?.setAttribute("tabindex", -1);
    this.current = task;
    this.view.cards.get(task).tabIndex = 0;
  }

  focus(task, { reveal = false } = {}) {
    this.makeCurrent(task);
    this.view.cards.get(task).focus({ preventScroll: !reveal });
  }

  putBack() {
    this.pointer.end();
    this.hand.release();
  }

  step(by) {
    if (!(by < 0 ? this.bench.canUndo : this.bench.canRedo)) return;
    this.putBack();
    this.bench.step(by);
    this.draw();
    this.say(by < 0 ? "Undone." : "Redone.");
  }

  toggleLock(place) {
    this.putBack();
    this.bench.toggleLock(place);
    this.draw();
    const state = this.bench.isLocked(place) ? "locked: no move or search changes this work" : "unlocked";
    this.say(`${titleOf(this.bench.stations[place])} is ${state}.`);
  }

  showModel(model) {
    this.putBack();
    this.view.model = model < 0 ? null : model;
    this.view.fit();
    this.draw();
    this.say();
  }

  /** Outline the tasks that match the field, and return the cards: an exact id first. */
  highlight() {
    const { line } = this.bench;
    const sought = this.part("find").value.trim().toLowerCase();
    const found = [];
    for (const [task, card] of this.view.cards) {
      const isIt = line.ids[task].toLowerCase() === sought;
      const matches = isIt || (sought.length > 1 && line.names[task].toLowerCase().includes(sought));
      if (card.classList.toggle("found", matches)) found[isIt ? "unshift" : "push"](card);
    }
    return found;
  }

  find() {
    const [card] = this.highlight();
    card?.closest(".operator").scrollIntoView({ block: "nearest" });
    return card;
  }
}

export default function ({ data, parentElement, setStateValue }) {
  const root = parentElement.querySelector(".board");
  root.board ??= new Board(root);
  root.board.receive(data, setStateValue);
}
