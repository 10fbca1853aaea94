// The records in this browser, one for each line. All tabs share localStorage. Each tab also has a copy of
// its own record in sessionStorage, so that a reload brings back this tab's work and not another's.

const PREFIX = "mmulb-work:";
export const OWN = "mmulb-tab";
export const MOST_LINES = 20;
const SAVE_INSTEAD = "Use Save and share to keep it as a file.";
export const NOTICES = {
  blocked: `This browser does not let the page store anything, so a reload would lose your work. ${SAVE_INSTEAD}`,
  full: `This browser's storage is full, so your latest work is not kept. Forget some lines under Recent lines on the Line page, or use Save and share.`,
  front:
    "This browser's storage is nearly full. Your line and your balance are kept, but not the other balances of this search.",
  damaged: "Some of the work kept in this browser was damaged, and could not be opened.",
  failed: `Your latest work could not be kept in this browser. ${SAVE_INSTEAD}`,
};

// `own` is this tab's latest record. `slots` has, for each of the server's lines, the key that this tab
// stores it under and the stamp that it last saw there.
window.mmulbTab ??= openTab();
export const tab = window.mmulbTab;

function openTab() {
  const tab = { own: null, slots: new Map(), notices: new Map(), channel: new BroadcastChannel(OWN) };
  tab.channel.onmessage = () => dropOwn();
  // Another tab has changed the line that both show: this tab's version gets a record of its own.
  window.addEventListener("storage", ({ key, newValue }) => {
    if (newValue && tab.own && key === PREFIX + tab.own.key) shelveIfReplaced();
  });
  return tab;
}

export function notify(kind, text) {
  if (tab.notices.get(kind)?.text === text) return;
  if (text) tab.notices.set(kind, { text });
  else tab.notices.delete(kind);
  tab.showNotices?.();
}

export function parse(text) {
  try {
    const record = JSON.parse(text);
    const texts = [record.key, record.stamp, record.title, record.origin, record.detail];
    const isWhole = texts.every((part) => typeof part === "string") && Number.isFinite(record.saved);
    return isWhole && record.work ? record : null;
  } catch {
    return null;
  }
}

// Storage throws on every use where it is blocked.
export function attempt(action) {
  try {
    return action();
  } catch {
    return null;
  }
}

export function storedKeys() {
  const keys = attempt(() => Array.from({ length: localStorage.length }, (_, k) => localStorage.key(k)));
  return (keys ?? []).filter((key) => key?.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
}

function read(key) {
  const text = attempt(() => localStorage.getItem(PREFIX + key));
  const record = parse(text);
  if (text === null || record?.key === key) return record;
  notify("damaged", NOTICES.damaged);
  remove(key);
  return null;
}

export function remove(key) {
  attempt(() => localStorage.removeItem(PREFIX + key));
}

// The latest first.
export function records() {
  const whole = storedKeys().map(read).filter(Boolean);
  return whole.sort((one, other) => other.saved - one.saved);
}

// Returns the notice that is due, if any. The front is left out where the whole does not fit.
/** @param {"localStorage" | "sessionStorage"} storage */
function write(storage, key, record) {
  const forms = [record, ...(record.work.run ? [{ ...record, work: { ...record.work, run: null } }] : [])];
  let trouble;
  for (const form of forms) {
    try {
      window[storage].setItem(key, JSON.stringify(form));
      return form === record ? undefined : NOTICES.front;
    } catch (error) {
      trouble = error?.name === "QuotaExceededError" ? NOTICES.full : NOTICES.blocked;
    }
  }
  return trouble;
}

function slotOf(line) {
  if (!tab.slots.has(line)) tab.slots.set(line, { key: line });
  return tab.slots.get(line);
}

// Store `record` for the server's `line`, but never over what another tab has written since.
export function shelve(line, record) {
  const slot = slotOf(line);
  const there = read(slot.key);
  if (there && there.stamp !== slot.stamp && there.stamp !== record.stamp) {
    slot.key = crypto.getRandomValues(new Uint32Array(4)).join("");
  }
  const before = tab.own;
  tab.own = { ...record, key: slot.key };
  tab.ownLine = line;
  const trouble = write("localStorage", PREFIX + slot.key, tab.own);
  const failures = [NOTICES.full, NOTICES.blocked];
  if (!failures.includes(trouble)) slot.stamp = record.stamp;
  if (failures.includes(write("sessionStorage", OWN, tab.own))) {
    attempt(() => sessionStorage.removeItem(OWN)); // an older copy would hide the newer record
  }
  notify("write", trouble);
  if (!trouble && !record.untouched) askToPersist();
  if (!trouble && before?.key !== slot.key) tidy(before);
  tab.showRecent?.();
}

// Otherwise a browser may delete the storage when it is short of room, or when the site goes unused.
// Some ask the visitor, so it is done once in a tab, and only when there is work to lose.
function askToPersist() {
  if (tab.hasAskedToPersist) return;
  tab.hasAskedToPersist = true;
  navigator.storage?.persist?.().then(
    (isGranted) => {
      tab.isPersistent = isGranted;
    },
    () => {}, // as good as a no
  );
}

function shelveIfReplaced() {
  const there = read(tab.own.key);
  if (there && there.stamp !== tab.own.stamp) shelve(tab.ownLine, tab.own);
}

// Drop copies of the new record, an earlier reading of the same file, and what is past the limit.
function tidy(before) {
  const { own } = tab;
  const readAgain = before?.untouched && before.origin === own.origin && before.title === own.title;
  const others = records().filter(({ key }) => key !== own.key);
  const isCopy = ({ stamp }) => stamp === own.stamp || (readAgain && stamp === before.stamp);
  const byWorth = others
    .filter((other) => !isCopy(other))
    .sort((a, b) => Number(Boolean(a.untouched)) - Number(Boolean(b.untouched)));
  for (const { key } of [...others.filter(isCopy), ...byWorth.slice(MOST_LINES - 1)]) remove(key);
}

export function dropOwn() {
  tab.own = null;
  attempt(() => sessionStorage.removeItem(OWN));
  tab.showRecent?.();
}
