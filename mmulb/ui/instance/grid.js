// An editable table that behaves as a spreadsheet does. One input stands over the active cell and takes all
// keys. Until the visitor types it is invisible, with the cell's text selected.

import { element } from "../common/dom.js";
import { arrivedAt } from "../common/unprompted.js";
import { cellsOfText, Rows, textOfCells } from "./grid_edits.js";
import { Tools } from "./grid_tools.js";
import { View } from "./grid_view.js";

const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
Object.assign(STEPS, { PageUp: [-10, 0], PageDown: [10, 0], Home: [0, -Infinity], End: [0, Infinity] });

export default function ({ data, parentElement, setStateValue }) {
  arrivedAt(data.page);
  // A table outlives its element, so that it keeps its place and its unsent edits on a return to the tab.
  window.mmulbGrids ??= new Map();
  const grids = window.mmulbGrids;
  const grid = grids.get(data.table) ?? new Grid();
  grids.delete(data.table);
  grids.set(data.table, grid);
  if (grids.size > 4) grids.delete(grids.keys().next().value);
  grid.show(parentElement, data, setStateValue);
}

/** One editable table: its selection, and what the keys and the mouse do. */
class Grid {
  rows = new Rows();
  view = new View(this.rows);
  active = [0, 0];
  anchor = [0, 0];
  typing = null; // "over" the cell's text, or "in" it
  wholeRows = false; // whether rows are selected by their numbers
  wasUsed = false;
  dropRow = null; // while selected rows are being dragged, the row under the mouse

  constructor() {
    this.tools = new Tools(this);
    this.root = element("div", { className: "grid" }, this.tools.root, this.view.scroller);
    this.rows.isShown = () => this.root.isConnected;
    this.listen();
  }

  show(parent, data, send) {
    const isFirst = !this.rows.data;
    this.rows.receive(data, send);
    if (this.root.parentNode !== parent) {
      parent.querySelector(".grid")?.remove();
      parent.append(this.root);
      this.view.scroller.scrollTop = this.scrolled ?? 0;
    }
    this.view.layOut();
    [this.active, this.anchor] = [this.active, this.anchor].map((cell) => this.clamp(cell));
    const [fault] = this.rows.faultyCells();
    if (isFirst && fault) this.reveal(fault);
    this.draw();
  }

  listen() {
    const { input, scroller, head, body } = this.view;
    scroller.onscroll = () => {
      this.scrolled = scroller.scrollTop;
      this.draw();
    };
    new ResizeObserver(() => {
      if (!this.root.isConnected) return;
      this.view.layOut();
      this.draw();
    }).observe(scroller);
    body.onmousedown = (event) => this.pressed(event);
    body.onmousemove = (event) => this.dragged(event);
    body.onmouseup = () => this.released();
    body.onmouseleave = () => {
      this.dropRow = null;
      this.released();
    };
    head.onclick = ({ target }) => {
      const column = [...head.children].indexOf(target) - 1;
      if (column < 0) return;
      this.commit();
      this.rows.sort(column);
      this.goTo([0, column]);
    };
    // Streamlit has shortcuts on plain letters, and cannot see that an input in here has the keys.
    this.root.onkeydown = this.root.onkeyup = (event) => event.stopPropagation();
    input.addEventListener(
      "keydown",
      (event) => !event.isComposing && this.key(event) && event.preventDefault(),
    );
    input.oninput = () => this.type(this.typing ?? "over");
    input.onfocus = () => this.draw();
    // Not drawn at once: the element under the mouse must outlast the click that took the focus.
    input.onblur = () => {
      this.commit();
      setTimeout(() => this.draw());
    };
    input.oncopy = input.oncut = (event) => this.copy(event);
    input.onpaste = (event) => this.paste(event);
  }

  get range() {
    const [[row, column], [otherRow, otherColumn]] = [this.active, this.anchor];
    const [top, bottom] = [Math.min(row, otherRow), Math.max(row, otherRow)];
    if (this.wholeRows) return { top, bottom, left: 0, right: this.rows.columns.length - 1 };
    return { top, bottom, left: Math.min(column, otherColumn), right: Math.max(column, otherColumn) };
  }

  // What `make(row, column)` gives for each selected cell, row by row.
  selected(make) {
    const { top, bottom, left, right } = this.range;
    const span = (from, to) => Array.from({ length: to - from + 1 }, (_, k) => from + k);
    return span(top, bottom).map((row) => span(left, right).map((column) => make(row, column)));
  }

  /** Make a cell the active one, and scroll to it. */
  reveal(cell) {
    this.active = cell;
    this.anchor = cell;
    this.view.reveal(cell);
  }

  clamp(cell) {
    const [row, column] = cell;
    const within = (value, most) => Math.max(0, Math.min(value, most));
    return [within(row, this.rows.all.length), within(column, this.rows.columns.length - 1)];
  }

  draw() {
    const { rows, view, range } = this;
    const focused = this.root.getRootNode().activeElement;
    view.draw(range, this.active, Boolean(focused), this.dropRow);
    view.input.classList.toggle("open", Boolean(this.typing));
    if (!this.typing) {
      view.input.value = rows.text(...this.active);
      if (focused === view.input) view.input.select();
    }
    this.root.ariaBusy = rows.pending.length > 0;
    this.tools.draw();
  }

  goTo(cell, extend = false) {
    this.commit();
    this.active = this.clamp(cell);
    if (!extend) [this.anchor, this.wholeRows] = [this.active, false];
    this.wasUsed = true;
    this.view.reveal(this.active);
    this.view.input.focus({ preventScroll: true });
    this.draw();
    this.view.input.scrollIntoView({ block: "nearest", inline: "nearest" }); // the page too
  }

  pressed(event) {
    const cell = this.view.cellOf(event);
    if (!cell || event.button) return;
    event.preventDefault();
    const { top, bottom } = this.range;
    if (cell[1] < 0 && this.wholeRows && !event.shiftKey && top <= cell[0] && cell[0] <= bottom) {
      this.dropRow = cell[0];
      return;
    }
    const again = `${cell}` === `${this.active}` && this.root.getRootNode().activeElement === this.view.input;
    this.goTo(cell, event.shiftKey);
    this.wholeRows = cell[1] < 0;
    this.isDragging = true;
    this.tabbedFrom = undefined;
    if (again && !event.shiftKey) this.type("in");
    else this.draw();
  }

  dragged(event) {
    const cell = event.buttons === 1 && this.view.cellOf(event);
    if (!cell) return;
    if (this.dropRow !== null && this.dropRow !== cell[0]) {
      this.dropRow = cell[0];
      this.view.reveal([cell[0], 0]);
      this.draw();
    } else if (this.isDragging) this.goTo([cell[0], this.wholeRows ? this.active[1] : cell[1]], true);
  }

  released() {
    const { dropRow, range } = this;
    [this.isDragging, this.dropRow] = [false, null];
    if (dropRow !== null)
      this.moveRows(Math.min(dropRow - range.top, 0) + Math.max(dropRow - range.bottom, 0));
    else if (this.view.showsDrop) this.draw();
  }

  type(how) {
    const { input } = this.view;
    if (!this.typing && how === "in") input.setSelectionRange(input.value.length, input.value.length);
    this.typing = how;
    this.isDragging = false;
    this.view.reveal(this.active);
    this.draw();
  }

  commit() {
    if (!this.typing) return;
    this.typing = null;
    this.rows.write([[...this.active, this.view.input.value]]);
  }

  fill(text) {
    this.rows.write(this.selected((row, column) => [row, column, text(column)]).flat());
    this.draw();
  }

  insertRow() {
    const { top } = this.range;
    this.rows.insertAbove(top);
    this.goTo([top, this.active[1]]);
  }

  /** Move the selected rows down by so many, or up. They stay selected. */
  moveRows(by) {
    const { top, bottom } = this.range;
    const moved = this.rows.move(top, bottom, by);
    [this.active, this.anchor] = [this.active, this.anchor].map(([row, column]) => [row + moved, column]);
    this.goTo(this.active, true);
  }

  removeRows() {
    const { top, bottom } = this.range;
    this.rows.remove(top, bottom);
    this.goTo([top, this.active[1]]);
  }

  // Returns whether the key was dealt with.
  key({ key, shiftKey, ctrlKey, metaKey, altKey }) {
    const [row, column] = this.active;
    const command = (ctrlKey || metaKey) && key.toLowerCase();
    if (key === "Tab") return this.tab(shiftKey ? -1 : 1);
    if (key === "Enter") {
      this.goTo([row + (shiftKey ? -1 : 1), this.tabbedFrom ?? column]);
      this.tabbedFrom = undefined;
    } else if (key === "Escape") {
      if (!this.typing) this.view.input.blur();
      this.typing = null;
      this.draw();
    } else if (altKey && (key === "ArrowUp" || key === "ArrowDown")) {
      this.commit();
      this.moveRows(STEPS[key][0]);
    } else if (STEPS[key] && this.typing !== "in") {
      const [down, right] = STEPS[key].map((step) => (command && step ? step * Infinity : step));
      this.tabbedFrom = undefined;
      this.goTo([row + down, column + right], shiftKey);
    } else if (this.typing) return false;
    else if (key === "F2") this.type("in");
    else if (key === "Delete" && this.wholeRows) this.removeRows();
    else if (key === "Delete" || key === "Backspace") this.fill(() => "");
    else if (command === "z" || command === "y")
      (command === "y" || shiftKey ? this.tools.redo : this.tools.undo).click();
    else if (command === "d") this.fill((k) => this.rows.text(this.range.top, k));
    else if (command === "a") {
      this.anchor = [this.rows.all.length - 1, 0];
      this.active = [0, 0];
      this.wholeRows = true;
      this.draw();
    } else return false;
    return true;
  }

  // Past either end of a row, Tab leaves the table unless something was typed.
  tab(step) {
    const [row, column] = this.active;
    const isInside = this.rows.columns[column + step];
    if (!isInside && !this.typing) return false;
    this.tabbedFrom ??= column;
    this.goTo(isInside ? [row, column + step] : [row + step, this.tabbedFrom]);
    return true;
  }

  copy(event) {
    if (this.typing) return;
    event.preventDefault();
    event.clipboardData.setData("text/plain", textOfCells(this.selected((row, k) => this.rows.text(row, k))));
    if (event.type === "cut") this.fill(() => "");
  }

  paste(event) {
    const block = cellsOfText(event.clipboardData.getData("text/plain"));
    const isSingle = block.length === 1 && block[0].length === 1;
    if (this.typing && isSingle) return;
    event.preventDefault();
    this.typing = null;
    if (isSingle) return this.fill(() => block[0][0]);
    const { top, left } = this.range;
    this.rows.write(block.flatMap((cells, row) => cells.map((text, k) => [top + row, left + k, text])));
    this.draw();
  }
}
