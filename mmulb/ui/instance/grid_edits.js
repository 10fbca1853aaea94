// A table's rows: those that the server sent, with the edits that it has not yet applied.
// A row is its key, followed by its cells.

import { whenQuiet } from "../common/unprompted.js";

const RESEND_MS = 4000;

/** A table's rows as the visitor sees them, and the edits on their way to the server. */
export class Rows {
  client = crypto.getRandomValues(new Uint32Array(2)).join("");
  pending = [];
  made = 0;
  isShown = () => false;

  receive(data, send) {
    this.data = data;
    this.send = send;
    this.columns = data.columns;
    const done = data.applied?.client === this.client ? data.applied.number : 0;
    this.pending = this.pending.filter(({ number }) => number > done);
    this.all = [...data.rows];
    for (const edit of this.pending) this.apply(edit);
    this.faults = new Map(data.faults.map(([row, column, message]) => [`${row} ${column}`, message]));
    if (this.pending.length) this.resendLater();
  }

  text(row, column) {
    return this.all[row]?.[column + 1] ?? "";
  }

  fault(row, column) {
    return this.faults.get(`${this.all[row]?.[0]} ${this.columns[column].key}`);
  }

  // The [row, column] of each faulty cell, from the top.
  faultyCells() {
    const rowOf = new Map(this.all.map(([key], row) => [key, row]));
    const columnOf = new Map(this.columns.map(({ key }, column) => [key, column]));
    const cells = this.data.faults.map(([row, column]) => [rowOf.get(row), columnOf.get(column)]);
    return cells.filter((cell) => !cell.includes(undefined)).sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  }

  // Each of `cells` is [row, column, text]. Rows past the last are added.
  write(cells) {
    const changed = cells.filter(([row, k, text]) => k < this.columns.length && text !== this.text(row, k));
    if (!changed.length) return;
    const last = changed.reduce((most, [row]) => Math.max(most, row), 0);
    const insert = Array.from({ length: last + 1 - this.all.length }, () => [this.newKey(), null]);
    const keyOf = (row) => (this.all[row] ?? insert[row - this.all.length])[0];
    this.edit({ insert, cells: changed.map(([row, k, text]) => [keyOf(row), this.columns[k].key, text]) });
  }

  insertAbove(row) {
    this.edit({ insert: [[this.newKey(), this.all[row]?.[0] ?? null]] });
  }

  remove(first, last) {
    const remove = this.all.slice(first, last + 1).map(([key]) => key);
    if (remove.length) this.edit({ remove });
  }

  /** Move the rows from `first` to `last` down by so many, or up, as far as they can go. Returns how far. */
  move(first, last, by) {
    const keys = this.all.map(([key]) => key);
    const steps = last < keys.length ? Math.max(-first, Math.min(by, keys.length - 1 - last)) : 0;
    const below = keys[steps < 0 ? first + steps : last + 1 + steps] ?? null;
    if (steps) this.edit({ move: [keys.slice(first, last + 1), below] });
    return steps;
  }

  /** Sort the rows by a column, or in reverse if they are in that order already. */
  sort(column) {
    const keys = sortedKeys(this.all, column, this.columns[column].isNumber);
    if (keys.some((key, row) => key !== this.all[row][0])) this.edit({ move: [keys, null] });
  }

  newKey() {
    return `row-${this.client}-${++this.made}`;
  }

  edit(change) {
    const edit = { ...change, number: ++this.made };
    this.pending.push(edit);
    this.apply(edit);
    this.report();
  }

  apply({ insert = [], cells = [], remove = [], move = [[], null] }) {
    for (const [key, below] of insert) {
      const place = below === null ? -1 : this.all.findIndex(([other]) => other === below);
      this.all.splice(place < 0 ? this.all.length : place, 0, [key]);
    }
    const rowOf = new Map(this.all.map(([key], row) => [key, row]));
    const columnOf = new Map(this.columns.map(({ key }, column) => [key, column + 1]));
    for (const [key, column, text] of cells) {
      if (!rowOf.has(key) || !columnOf.has(column)) continue;
      const row = [...this.all[rowOf.get(key)]];
      row[columnOf.get(column)] = text;
      this.all[rowOf.get(key)] = row;
    }
    const [moved, below] = move;
    const taken = new Set([...remove, ...moved]);
    const staying = this.all.filter(([key]) => !taken.has(key));
    const place = staying.findIndex(([key]) => key === below);
    const arriving = moved.filter((key) => rowOf.has(key)).map((key) => this.all[rowOf.get(key)]);
    this.all = staying.toSpliced(place < 0 ? staying.length : place, 0, ...arriving);
  }

  report() {
    this.send("edits", { table: this.data.table, client: this.client, edits: this.pending, at: Date.now() });
    this.resendLater();
  }

  resendLater() {
    whenQuiet(this.data.table, RESEND_MS, () => this.pending.length && this.isShown() && this.report());
  }
}

/** Numbers go by their size, also within text, and blanks come last either way. Equal rows keep their order. */
export function sortedKeys(rows, column, isNumber) {
  const textOf = (row) => (row[column + 1] ?? "").trim();
  const numberOf = (row) => Number(textOf(row).replace(",", "."));
  const collator = new Intl.Collator(undefined, { numeric: true });
  const compare = (one, other) =>
    (isNumber && numberOf(one) - numberOf(other)) || collator.compare(textOf(one), textOf(other));
  const filled = rows.filter(textOf);
  const isRising = filled.every((row, place) => place === 0 || compare(filled[place - 1], row) <= 0);
  filled.sort(isRising ? (one, other) => compare(other, one) : compare);
  return [...filled, ...rows.filter((row) => !textOf(row))].map(([key]) => key);
}

// Spreadsheets copy cells with tabs between them, and put a cell that holds a tab or a line break in quotes.
export function cellsOfText(text) {
  const rows = [[]];
  const cell = /(?:"((?:[^"]|"")*[\t\r\n](?:[^"]|"")*)"|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/g;
  for (const [, quoted, bare, end] of text.replace(/(\r\n|\r|\n)$/, "").matchAll(cell)) {
    rows.at(-1).push(quoted?.replaceAll('""', '"').replace(/\s+/g, " ") ?? bare);
    if (!end) break;
    if (end !== "\t") rows.push([]);
  }
  return rows;
}

export function textOfCells(rows) {
  // A spreadsheet would run a name that begins like a formula.
  const safe = (text) => (/^[=+@]|^-[^\d.,]/.test(text) ? `'${text}` : text).replace(/[\t\r\n]+/g, " ");
  return rows.map((row) => row.map(safe).join("\t")).join("\n");
}
