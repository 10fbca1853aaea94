import assert from "node:assert/strict";
import test from "node:test";
import { filmLength, momentOf } from "../../mmulb/ui/explore/output/moment.js";

// Two operators in one-piece flow. The first needs 4 for a piece, and the second 10.
const place = (began, finished, left) => ({ began, finished, left, lag: 0, machines: 0, spare: 0, walk: 0 });
const film = {
  places: [
    place([0, 10, 20], [4, 14, 24], [10, 20, 30]),
    { ...place([0, 10, 20], [10, 20, 30], [10, 20, 30]), lag: 1 },
  ],
  operators: [{ places: [0] }, { places: [1] }],
};

test("a film ends when the first place runs out of times", () => {
  assert.equal(filmLength(film), 20);
});

test("an operator works, and then waits for the next to take the piece", () => {
  assert.deepEqual(momentOf(film, 12).operators[0], { at: 0, activity: "working", done: 0.5 });
  assert.equal(momentOf(film, 16).operators[0].activity, "blocked");
  assert.equal(momentOf(film, 16).made, 1);
});
