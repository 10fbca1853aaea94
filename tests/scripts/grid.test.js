import assert from "node:assert/strict";
import test from "node:test";

// All that the script needs of a browser as it loads.
globalThis.window = { mmulbVisit: { waiting: {} } };
const { cellsOfText, textOfCells } = await import("../../mmulb/ui/instance/grid_edits.js");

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
