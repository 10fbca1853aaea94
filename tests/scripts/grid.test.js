import assert from "node:assert/strict";
import test from "node:test";

// All that the script needs of a browser as it loads.
globalThis.window = { mmulbVisit: { waiting: {} } };
const { cellsOfText, Rows, sortedKeys, textOfCells } = await import("../../mmulb/ui/instance/grid_edits.js");

test("pasted text is split at tabs and line ends", () => {
  assert.deepEqual(cellsOfText("1\tPress\r\n2\t\r\n"), [
    ["1", "Press"],
    ["2", ""],
  ]);
});

test("a quoted cell may hold a line break and quotes", () => {
  assert.deepEqual(cellsOfText('"Fit\n""A"""\t5'), [['Fit "A"', "5"]]);
});

test("copied text cannot become a formula", () => {
  assert.equal(textOfCells([["=1+1", "-2.5", "-cmd"]]), "'=1+1\t-2.5\t'-cmd");
});

const rowsOf = (...texts) => texts.map((text) => [text, text]);

test("rows sort by size, also within text, with blanks last, and in reverse the second time", () => {
  assert.deepEqual(sortedKeys(rowsOf("OP100", "", "OP20"), 0, false), ["OP20", "OP100", ""]);
  assert.deepEqual(sortedKeys(rowsOf("1,5", "1.25", "10"), 0, true), ["1.25", "1,5", "10"]);
  assert.deepEqual(sortedKeys(rowsOf("1", "", "2"), 0, true), ["2", "1", ""]);
});

test("rows move as far as they can, and stay so until the server has the edit", () => {
  const rows = new Rows();
  rows.resendLater = () => {};
  const data = { columns: [{ key: "id" }], rows: rowsOf("a", "b", "c", "d"), faults: [] };
  rows.receive(data, () => {});
  assert.deepEqual([rows.move(0, 1, 5), rows.move(3, 3, 1), rows.move(1, 1, -1)], [2, 0, -1]);
  rows.receive(data, () => {});
  assert.equal(rows.all.map(([key]) => key).join(""), "dcab");
});
