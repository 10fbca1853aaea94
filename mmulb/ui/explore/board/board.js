// The component: the toolbar, and what ties the other parts together.

import { whenQuiet } from "../../common/unprompted.js";
import { Columns } from "./columns.js";
import { sum, weigh } from "./faults.js";
import { Hand } from "./hand.js";
import { onBoardKey, onPageKey } from "./keyboard.js";
import { Pointer } from "./pointer.js";
import { BY_TOUCH, counted, taskText, titleOf } from "./sentences.js";
import { BoardState } from "./state.js";
import { TaskForm } from "./task_form.js";

const MOST_TASKS_AT_A_GLANCE = 60; // beyond, there is a field to find one
const RETRY_MS = 5000;
const MOVE_BY_TOUCH = "Hold a task and drag it to another operator, or tap the task and then the operator.";
const MOVE_BY_MOUSE =
  "Drag a task to another operator, or up and down to reorder. With Shift, onto a task to swap.";
const MOVE_ON_BENCHES = "Drag a task to a neighbour to shift the hand-over point. The benches stay.";
const KEYS = "Keys: arrows, Enter to take and drop, T to retime, S to split, L to lock.";

window.mmulbBoardState ??= new BoardState(); // unconfirmed changes outlive the component

/** The whole board: it owns the state, the columns, the hand and the toolbar. */
class Board {
  state = window.mmulbBoardState;
  current = null; // the task that is in the tab order

  constructor(root) {
    this.root = root;
    this.view = new Columns(root, this.state);
    this.hand = new Hand(this);
    this.pointer = new Pointer(this);
    this.form = new TaskForm(this.part("task-form"));
    const { grid } = this.view;
    grid.addEventListener("keydown", (event) => onBoardKey(this, event));
    grid.addEventListener(
      "focusin",
      ({ target }) => target.task !== undefined && this.makeCurrent(target.task),
    );
    this.part("undo").onclick = () => this.step(-1);
    this.part("redo").onclick = () => this.step(1);
    this.part("retime").onclick = () => this.editTask("retime");
    this.part("split").onclick = () => this.editTask("split");
    this.part("model").onchange = ({ target }) => this.showModel(target.selectedIndex - 1);
    this.part("find").oninput = () => this.find();
    this.part("find").onkeydown = (event) => {
      event.stopPropagation(); // Streamlit cannot see that this is a text field, and has keys of its own
      if (event.key === "Enter") this.find()?.focus();
    };
    this.onPage("keydown", (event) => onPageKey(this, event));
    // Whatever is done elsewhere may take the board off the page.
    for (const name of ["pointerdown", "focusin"]) {
      this.onPage(name, (event) => event.composedPath().includes(root) || this.state.flush());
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
    const again = () => this.root.isConnected && this.state.isWaiting && this.send(changes, attempt + 1);
    whenQuiet("board", RETRY_MS * 4 ** attempt, again);
  }

  receive(data, setStateValue) {
    this.setStateValue = setStateValue;
    const isAnother = data.token !== this.token;
    this.token = data.token;
    for (const [name, colour] of Object.entries(data.colours))
      this.root.style.setProperty(`--${name}`, colour);
    if (this.state.receive(data, (changes) => this.send(changes)) || isAnother) {
      this.putBack();
      if (isAnother) this.start();
      this.draw();
      if (isAnother) this.say(data.said);
    } else this.drawToolbar();
  }

  start() {
    this.form.dialog.close(); // it was for a task of the balance before
    const { models, ids } = this.state.line;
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
    if (!this.state.line || !this.root.clientWidth || this.root.clientWidth === this.width) return;
    this.width = this.root.clientWidth;
    this.putBack();
    this.view.fit();
    this.draw();
  }

  /** `focused` is a task to give the focus to. Otherwise the focus stays where it is. */
  draw(focused = null) {
    const { view, state } = this;
    const hadFocus = view.grid.contains(this.root.getRootNode().activeElement);
    view.draw();
    const task = [focused, this.current].find((one) => view.cards.has(one)) ?? view.cards.keys().next().value;
    if (hadFocus || focused !== null) this.focus(task);
    else this.makeCurrent(task);
    if (state.line.ids.length > MOST_TASKS_AT_A_GLANCE) this.highlight();
    this.drawToolbar();
  }

  drawToolbar() {
    const { canUndo, canRedo, holds, line, stations, unconfirmed } = this.state;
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
    this.part("status").textContent = words || (this.view.model === null ? this.hint : forModel);
  }

  get hint() {
    const move = this.state.line?.cell ? MOVE_ON_BENCHES : MOVE_BY_MOUSE;
    return BY_TOUCH ? MOVE_BY_TOUCH : `${move} ${KEYS}`;
  }

  /** Open the form to "retime" or to "split" the current task. */
  editTask(how) {
    const { state, current: task } = this;
    this.putBack();
    if (state.awaitsLine || state.whyFixed) return this.say(state.whyFixed);
    this.form[how](state.line, task, (change) => {
      if (this.view.cards.has(task)) this.focus(task);
      if (!change) return;
      state.changeLine(change);
      this.drawToolbar();
      this.say(`Changing task ${taskText(state.line, task)}…`);
    });
  }

  makeCurrent(task) {
    this.view.cards.get(this.current)?.setAttribute("tabindex", -1);
    this.current = task;
    this.view.cards.get(task).tabIndex = 0;
    this.part("retime").textContent = `Retime ${this.state.line.ids[task]}`;
    this.part("split").textContent = `Split ${this.state.line.ids[task]}`;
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
    if (this.state.awaitsLine || !(by < 0 ? this.state.canUndo : this.state.canRedo)) return;
    this.putBack();
    this.state.step(by);
    this.draw();
    if (!this.state.awaitsLine) this.say(by < 0 ? "Undone." : "Redone.");
  }

  toggleLock(place) {
    if (this.state.awaitsLine) return;
    this.putBack();
    this.state.toggleLock(place);
    this.draw();
    const now = this.state.isLocked(place) ? "locked: no move or search changes this work" : "unlocked";
    this.say(`${titleOf(this.state.stations[place])} is ${now}.`);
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
    const { line } = this.state;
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
