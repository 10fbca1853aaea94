// For each script that asks for a run of the page without the visitor having done anything.
// A request names the page on show. Sent between a click on another page and that page's arrival, it
// would take the visitor back, or leave them on an empty page.

const LOOK_AGAIN_MS = 50;
const LONGEST_SWITCH_MS = 10000; // a switch can come to nothing
window.mmulbVisit ??= watchPageSwitches();
const visit = window.mmulbVisit;

function watchPageSwitches() {
  const visit = { page: null, path: null, leftAt: null, waiting: {} };
  const leaveFor = (path) => {
    if (path !== visit.path) visit.leftAt = Date.now();
  };
  const clicked = (event) => {
    const link = event.target.closest?.("a[href]:not([download])");
    const elsewhere = event.ctrlKey || event.metaKey || event.shiftKey || link?.target === "_blank";
    if (link?.origin === location.origin && !link.ariaCurrent && !elsewhere) leaveFor(link.pathname);
  };
  document.addEventListener("click", clicked, true);
  window.addEventListener("popstate", () => leaveFor(location.pathname));
  return visit;
}

/** @returns {HTMLElement} */
export function appElement() {
  return document.querySelector('[data-testid="stApp"]');
}

function isQuiet() {
  const { testScriptState, testConnectionState = "CONNECTED" } = appElement()?.dataset ?? {};
  const leaving = visit.leftAt !== null && Date.now() - visit.leftAt < LONGEST_SWITCH_MS;
  return !leaving && testScriptState !== "running" && testConnectionState === "CONNECTED";
}

// Call this with each answer from the server.
export function arrivedAt(page) {
  if (page !== visit.page) Object.assign(visit, { page, path: location.pathname, leftAt: null });
}

// Calls `ask` at the first quiet moment after a wait, in place of what was waiting under the same name.
// Returns a function that cancels this request, and never a later one.
export function whenQuiet(name, milliseconds, ask) {
  const { waiting } = visit;
  const request = {};
  waiting[name] = request;
  const attempt = () => {
    if (waiting[name] !== request) return;
    if (isQuiet()) ask();
    else setTimeout(attempt, LOOK_AGAIN_MS);
  };
  setTimeout(attempt, milliseconds);
  return () => waiting[name] === request && delete waiting[name];
}
