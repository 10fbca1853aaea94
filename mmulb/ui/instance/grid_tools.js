// The buttons above an editable table, its search field, and the message about its faulty cells.

import { element } from "../common/dom.js";
import { ROWS_IN_VIEW } from "./grid_view.js";

/** The row of controls above one table. */
export class Tools {
  constructor(grid) {
    this.grid = grid;
    const { rows } = grid;
    const tool = (label, title, action) => {
      const onclick = () => {
        grid.commit();
        action();
        grid.goTo(grid.active, true);
      };
      return element("button", { onclick, title }, label);
    };
    this.undo = tool("Undo", "Ctrl+Z", () => rows.edit({ history: "undo" }));
    this.redo = tool("Redo", "Ctrl+Y", () => rows.edit({ history: "redo" }));
    this.remove = tool("Delete row", "", () => grid.removeRows());
    this.forRows = [
      tool("Insert row", "Above the row that you are in", () => grid.insertRow()),
      this.remove,
      tool("Move up", "Alt+↑, or drag the number of a selected row", () => grid.moveRows(-1)),
      tool("Move down", "Alt+↓, or drag the number of a selected row", () => grid.moveRows(1)),
      tool("Sort", "By the column that you are in, or click a header. Again to reverse", () =>
        rows.sort(grid.active[1]),
      ),
    ];
    this.finder = element("input", { type: "search", placeholder: "Find", ariaLabel: "Find in the table" });
    this.finder.onkeydown = ({ key }) => {
      if (key === "Enter") this.find(1);
    };
    this.finder.oninput = () => this.find(0);
    this.message = element("button", {
      className: "fault",
      ariaLive: "polite",
      onclick: () => this.toFault(),
    });
    this.root = element(
      "div",
      { className: "tools" },
      this.undo,
      this.redo,
      ...this.forRows,
      this.finder,
      this.message,
    );
  }

  draw() {
    const { rows, range, wasUsed } = this.grid;
    this.undo.disabled = !rows.data.canUndo && !rows.pending.length;
    this.redo.disabled = !rows.data.canRedo;
    for (const button of this.forRows) button.disabled = !wasUsed;
    this.remove.textContent = range.top < range.bottom ? "Delete rows" : "Delete row";
    this.finder.hidden = rows.all.length <= ROWS_IN_VIEW;
    this.sayFault();
  }

  // The fault nearest to the active cell is the one just made, or the one being mended.
  sayFault() {
    const { rows, active } = this.grid;
    const cells = rows.faultyCells();
    const distance = ([row, k]) => 1000 * Math.abs(row + 0.1 - active[0]) + Math.abs(k - active[1]);
    this.nearest = cells.reduce((best, cell) => (distance(cell) < distance(best) ? cell : best), cells[0]);
    this.message.hidden = !this.nearest;
    if (!this.nearest) return;
    const [row, column] = this.nearest;
    const more =
      cells.length > 1 ? ` (${cells.indexOf(this.nearest) + 1} of ${cells.length}: click for the next)` : "";
    const text = `Row ${row + 1}, ${rows.columns[column].title}: ${rows.fault(row, column)}${more}`;
    if (this.message.textContent !== text) this.message.textContent = text;
  }

  toFault() {
    const { grid } = this;
    const cells = grid.rows.faultyCells();
    const place = cells.findIndex((cell) => `${cell}` === `${grid.active}`);
    grid.goTo(place < 0 ? this.nearest : cells[(place + 1) % cells.length]);
  }

  /** Show the next cell with the text that is sought, from `skip` cells after the active one. */
  find(skip) {
    const { grid } = this;
    const sought = this.finder.value.toLowerCase();
    const [count, width] = [grid.rows.all.length, grid.rows.columns.length];
    const start = grid.active[0] * width + grid.active[1] + skip;
    for (let step = 0; sought && step < count * width; step++) {
      const at = (start + step) % (count * width);
      const [row, column] = [Math.floor(at / width), at % width];
      if (grid.rows.text(row, column).toLowerCase().includes(sought)) {
        grid.wholeRows = false;
        grid.reveal([row, column]);
        return grid.draw();
      }
    }
  }
}
