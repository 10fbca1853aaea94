// The sheet's preview. The visitor picks what to mark, and clicks a row or a column.

import { element } from "../common/dom.js";
import { arrivedAt, whenQuiet } from "../common/unprompted.js";
import { headersOf, recall, remember } from "./known_headers.js";

const TOOLS = {
  header: { title: "1 Header row", hint: "Click the row with the headers.", next: "task" },
  task: { title: "2 Task", hint: "Click the column of the tasks.", next: "time" },
  time: { title: "3 Time", hint: "Click each column of times. A second click takes it back.", next: "time" },
  predecessors: { title: "4 Predecessors", hint: "Click the column of links, if any.", next: "predecessors" },
};
const views = new WeakMap();

export default function ({ data, parentElement, setTriggerValue }) {
  arrivedAt(data.page);
  if (views.get(parentElement)?.upload !== data.upload) {
    views.set(parentElement, new SheetView(parentElement, data));
  }
  views.get(parentElement).show(data, setTriggerValue);
}

const count = (many, noun) => `${many.toLocaleString("en")} ${noun}${many === 1 ? "" : "s"}`;
const button = (title, onclick, more = {}) => element("button", { type: "button", onclick, ...more }, title);

/** One file's preview. `waiting` has the clicks that the server has not applied yet. */
class SheetView {
  constructor(parent, data) {
    this.parent = parent;
    this.upload = data.upload;
    this.data = data;
    this.waiting = [];
    this.tool = data.isRead ? null : "header";
    this.tools = element("div", { className: "tools" });
    this.scroller = element("div", {
      className: "scroller",
      tabIndex: 0,
      role: "region",
      ariaLabel: "The sheet",
    });
    this.status = element("p", { className: "status" });
    parent.querySelector(".sheet")?.remove();
    parent.append(element("div", { className: "sheet" }, this.tools, this.scroller, this.status));
  }

  show(data, trigger) {
    const state = JSON.stringify(data);
    this.data = data;
    this.trigger = trigger;
    this.waiting = this.waiting.filter((click) => click.number > data.applied);
    if (this.waiting.length) whenQuiet("sheet-view", 300, () => this.resend());
    else this.followMemory();
    if (state !== this.drawn) this.draw();
    this.drawn = state;
  }

  get headers() {
    const row = this.data.rows.find(({ number }) => number === this.data.headerRow);
    return row && headersOf(row, this.data.columns);
  }

  followMemory() {
    const { byHand, isRead, applied, rows, columns } = this.data;
    if (byHand && isRead && this.headers) remember(this.headers, byHand);
    const known = !byHand && applied === 0 && recall(rows, columns);
    if (known)
      whenQuiet("sheet-view", 0, () => this.waiting.length || this.send({ what: "recall", ...known }));
  }

  send(click) {
    this.waiting.push({ ...click, number: (this.waiting.at(-1)?.number ?? this.data.applied) + 1 });
    this.resend();
  }

  resend() {
    if (this.waiting.length && this.tools.isConnected) this.trigger("clicks", [...this.waiting]);
  }

  mark(row, column) {
    if (!this.tool || !(this.tool === "header" ? row >= 0 : column)) return;
    this.send({ what: this.tool, row, column });
    this.pick(TOOLS[this.tool].next);
  }

  pick(tool) {
    this.tool = tool;
    this.keepingFocus(() => this.drawTools());
  }

  detect() {
    if (this.headers) remember(this.headers, null);
    this.send({ what: "detect" });
    this.pick(null);
  }

  /** Drawing replaces the controls, so the one with the same id gets the focus back. */
  keepingFocus(draw) {
    const id = this.parent.activeElement?.id;
    draw();
    if (id) this.parent.querySelector(`#${id}`)?.focus({ preventScroll: true });
  }

  draw() {
    const { rows, tasks, timedLeftOut, isCut } = this.data;
    const body = element("tbody", {}, ...rows.map((row) => this.drawRow(row)));
    this.keepingFocus(() => {
      this.drawTools();
      this.scroller.replaceChildren(element("table", {}, this.drawHead(), body));
    });
    const leftOut = timedLeftOut ? `, and ${count(timedLeftOut, "row")} with a time left out` : "";
    this.status.textContent = [
      `${count(tasks, "row")} read as tasks${leftOut}.`,
      "Tick a row to take it in, or untick it to leave it out.",
      isCut ? `Only ${count(rows.length, "row")} are shown.` : "",
    ].join(" ");
  }

  drawTools() {
    const { byHand, isRecalled } = this.data;
    const steps = Object.entries(TOOLS).map(([tool, { title }]) =>
      button(title, () => this.pick(tool === this.tool ? null : tool), {
        id: `tool-${tool}`,
        ariaPressed: String(tool === this.tool),
      }),
    );
    const idle = isRecalled ? "Mapped as the last file with these headers." : "";
    const hint = element("span", { className: "hint", role: "status" }, TOOLS[this.tool]?.hint ?? idle);
    this.tools.replaceChildren("Map by hand:", ...steps, hint);
    if (this.tool === "header") this.tools.append(button("There is none", () => this.mark(0, 0)));
    if (byHand) this.tools.append(button("Forget my mapping", () => this.detect(), { className: "forget" }));
    this.scroller.dataset.marks = this.tool ? (this.tool === "header" ? "row" : "column") : "";
  }

  drawHead() {
    const heads = this.data.columns.map(({ number, letter, role }) => {
      const options = this.data.roles.map(
        ([value, title]) => new Option(title, value, false, value === role),
      );
      const list = element(
        "select",
        { id: `role-${number}`, ariaLabel: `Role of column ${letter}` },
        ...options,
      );
      list.onchange = () => this.send({ what: "choose", column: number, role: list.value });
      const name = button(letter, () => this.mark(-1, number), { id: `column-${number}`, tabIndex: -1 });
      return element("th", { className: role === "ignore" ? "" : "used" }, name, list);
    });
    const titles = ["Row", "Task"].map((title) => element("th", {}, title));
    return element("thead", {}, element("tr", {}, ...titles, ...heads));
  }

  drawRow({ number, cells, isTask, reason }) {
    const isHeader = number === this.data.headerRow;
    const tick = element("input", {
      type: "checkbox",
      id: `task-${number}`,
      ariaLabel: `Row ${number} is a task`,
    });
    Object.assign(tick, { checked: isTask, disabled: isHeader });
    tick.onchange = () => this.send({ what: tick.checked ? "keep" : "skip", row: number });
    const texts = this.data.columns.map((column, k) => {
      const className = column.role === "ignore" || reason ? "cell" : "cell used";
      return element("td", { className, onclick: () => this.mark(number, column.number) }, cells[k]);
    });
    return element(
      "tr",
      { className: isHeader ? "headers" : reason ? "left-out" : "" },
      element("th", { scope: "row", onclick: () => this.mark(number, 0) }, String(number)),
      element("td", { className: "reason" }, tick, reason && ` ${reason}`),
      ...texts,
    );
  }
}
