// Draws a table's rows. Only those in view exist as elements, so that 2,000 are as quick as 20.

import { element } from "../common/dom.js";

const ROW = 32;
export const ROWS_IN_VIEW = 11;
const NUMBERS = 46;

// 5.333 for 5.333333333333333. The cell keeps every digit, and shows them while it is edited.
function shortened(text) {
  return /^\d+\.\d{6,}$/.test(text) ? String(Number(Number(text).toFixed(text < 0.1 ? 6 : 3)) || text) : text;
}

/** The elements that show a table. */
export class View {
  known = new Map(); // the columns' widths so far

  constructor(rows) {
    this.rows = rows;
    this.head = element("div", { className: "head row", role: "row" });
    this.input = element("input", { className: "typing", autocomplete: "off", spellcheck: false });
    this.body = element("div", { className: "body", role: "rowgroup" });
    // A grid may hold only rows, so the input stands beside it.
    this.table = element("div", { role: "grid" }, this.head, this.body);
    this.scroller = element("div", { className: "scroller" }, this.table, this.input);
    this.scroller.style.maxHeight = `${(ROWS_IN_VIEW + 1.5) * ROW}px`; // half a row shows that more follow
  }

  // Columns only grow, so that they do not jump about while the visitor types.
  layOut() {
    const { columns, all, data } = this.rows;
    const { known } = this;
    this.widths = columns.map(({ key, title }, k) => {
      const longest = all.reduce((most, row) => Math.max(most, shortened(row[k + 1] ?? "").length), 0);
      const least = Math.max(known.get(key) ?? 0, key === "name" ? 200 : 70);
      known.set(key, Math.max(least, Math.min(k ? 340 : 200, 30 + 7.4 * Math.max(longest, title.length))));
      return known.get(key);
    });
    const total = this.widths.reduce((sum, width) => sum + width);
    const stretch = Math.max(1, (this.scroller.clientWidth - NUMBERS) / total);
    this.widths = this.widths.map((width) => Math.floor(width * stretch));
    this.lefts = [NUMBERS];
    for (const width of this.widths) this.lefts.push(this.lefts.at(-1) + width);
    this.scroller.style.setProperty("--columns", [NUMBERS, ...this.widths].map((w) => `${w}px`).join(" "));
    this.scroller.style.setProperty("--width", `${this.lefts.at(-1)}px`);
    this.table.ariaLabel = data.title;
    const header = ({ title, help, isNumber }) =>
      element(
        "div",
        {
          role: "columnheader",
          title: `${help || title}. Click to sort`,
          className: isNumber ? "number" : "",
        },
        title,
      );
    this.head.replaceChildren(element("div", { role: "columnheader" }, "Row"), ...columns.map(header));
  }

  /** `dropRow` is the row to which the selected rows are being dragged, if any. */
  draw(range, active, isFocused, dropRow) {
    const [row, column] = active;
    const count = this.rows.all.length + 1;
    this.body.style.height = `${count * ROW}px`;
    this.table.ariaRowCount = count;
    const first = Math.max(0, Math.floor(this.scroller.scrollTop / ROW) - 3);
    const length = Math.min(count - first, ROWS_IN_VIEW + 7);
    const lines = Array.from({ length }, (_, k) => this.line(first + k, isFocused && range));
    this.showsDrop = dropRow !== null && (dropRow < range.top || dropRow > range.bottom);
    if (this.showsDrop)
      lines[dropRow - first]?.classList.add(dropRow < range.top ? "drop-above" : "drop-below");
    this.body.replaceChildren(...lines);
    Object.assign(this.input.style, {
      top: `${(row + 1) * ROW}px`,
      left: `${this.lefts[column] + (column ? 0 : this.scroller.scrollLeft)}px`,
      width: `${this.widths[column]}px`,
    });
    this.input.ariaLabel = `${this.rows.columns[column].title}, row ${row + 1}`;
    this.input.ariaInvalid = Boolean(this.rows.fault(row, column));
  }

  line(row, range) {
    const { rows } = this;
    const cells = rows.columns.map(({ isNumber }, column) => {
      const [text, fault] = [rows.text(row, column), rows.fault(row, column)];
      const cell = element(
        "div",
        { role: "gridcell", title: fault ?? text },
        isNumber ? shortened(text) : text,
      );
      cell.className = isNumber ? "number" : "";
      if (fault) cell.ariaInvalid = true;
      if (range && row >= range.top && row <= range.bottom && column >= range.left && column <= range.right) {
        cell.ariaSelected = true;
      }
      return cell;
    });
    const number = element("div", { role: "rowheader" }, row < rows.all.length ? row + 1 : "+");
    const line = element("div", { className: "row", role: "row", ariaRowIndex: row + 1 }, number, ...cells);
    line.style.top = `${row * ROW}px`;
    return line;
  }

  // The [row, column] that an event happened in. The rows' numbers are column -1.
  cellOf({ target }) {
    const line = target.closest?.(".body .row");
    if (!line || line === target) return null;
    return [line.ariaRowIndex - 1, [...line.children].indexOf(target) - 1];
  }

  reveal(cell) {
    const [row, column] = cell;
    const { scroller, lefts } = this;
    this.body.style.height = `${(this.rows.all.length + 1) * ROW}px`;
    const within = (now, least, most) => Math.min(Math.max(now, least), most);
    scroller.scrollTop = within(scroller.scrollTop, (row + 2) * ROW - scroller.clientHeight, row * ROW);
    if (!column) return;
    const least = lefts[column + 1] - scroller.clientWidth;
    scroller.scrollLeft = within(scroller.scrollLeft, least, lefts[column] - lefts[1]);
  }
}
