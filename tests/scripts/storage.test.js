import assert from "node:assert/strict";
import test from "node:test";

/** Stands in for a browser's storage, with room for so many characters in one item. */
function storageWithRoom(room) {
  const items = new Map();
  return {
    get length() {
      return items.size;
    },
    key: (place) => [...items.keys()][place],
    getItem: (key) => items.get(key) ?? null,
    removeItem: (key) => items.delete(key),
    setItem(key, text) {
      if (text.length > room) throw new DOMException("Full", "QuotaExceededError");
      items.set(key, text);
    },
  };
}

let requests = 0;
const storage = { persist: async () => ++requests > 0 };
Object.defineProperty(globalThis, "navigator", { value: { storage } });
Object.assign(globalThis, {
  window: globalThis,
  mmulbTab: { own: null, slots: new Map(), notices: new Map() },
  localStorage: storageWithRoom(300),
  sessionStorage: storageWithRoom(300),
});
const { NOTICES, parse, records, shelve, tab } = await import("../../mmulb/ui/storage/shelf.js");

const record = (stamp, more) => ({
  stamp,
  title: stamp,
  origin: "",
  detail: "",
  saved: 1,
  work: {},
  ...more,
});

test("lasting storage is asked for once, and only when there is work to lose", () => {
  shelve("sample", record("a", { untouched: true }));
  assert.equal(requests, 0);
  shelve("sample", record("b"));
  shelve("sample", record("c"));
  assert.equal(requests, 1);
});

test("where the whole does not fit, the search is left out and the page says so", () => {
  shelve("large", record("d", { work: { line: 1, run: "x".repeat(400) } }));
  assert.deepEqual(records().find(({ key }) => key === "large").work, { line: 1, run: null });
  assert.equal(tab.notices.get("write").text, NOTICES.front);
});

test("a damaged record is no record", () => {
  assert.deepEqual(["{", "null", '{"key": 1}'].map(parse), [null, null, null]);
});
