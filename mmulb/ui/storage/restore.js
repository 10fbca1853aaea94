// Offers this browser's work to each new session: after a reload, and after the server has restarted.

import { element } from "../common/dom.js";
import { appElement, arrivedAt, whenQuiet } from "../common/unprompted.js";
import { attempt, dropOwn, NOTICES, notify, OWN, parse, records, tab } from "./shelf.js";

const RETRY_MS = 5000;
const LONGEST_VEIL_MS = 60000;

export default function ({ data, parentElement, setTriggerValue }) {
  arrivedAt(data.page);
  tab.ask = setTriggerValue;
  showNoticesIn(parentElement);
  notify("server", data.notice ?? undefined);
  if (tab.session === data.session) return;
  if (!tab.session) watchConnection();
  tab.offer = tab.session ? tab.own : firstOffer();
  Object.assign(tab, { session: data.session, serial: 0 });
  // Until the answer, the page would show the sample.
  document.documentElement.dataset.work = !tab.offer ? "ready" : data.hasLine ? "offered" : "veiled";
  setTimeout(() => (document.documentElement.dataset.work = "ready"), LONGEST_VEIL_MS);
  const offer = () => {
    if (!tab.offer || tab.session !== data.session) return;
    tab.ask("offer", { session: data.session, record: tab.offer });
    whenQuiet("offer", RETRY_MS, offer);
  };
  whenQuiet("offer", 0, offer);
  tab.early?.();
}

function firstOffer() {
  const text = attempt(() => sessionStorage.getItem(OWN));
  const own = parse(text);
  if (text !== null && !own) {
    notify("damaged", NOTICES.damaged);
    dropOwn();
  }
  if (attempt(() => localStorage.length) === null) notify("write", NOTICES.blocked);
  const [latest = null] = records();
  return own ?? latest;
}

// Streamlit reconnects in silence, and would spend the visitor's next click on a session without their work.
function watchConnection() {
  const reconnected = () => whenQuiet("wake", 0, () => tab.ask("wake", Date.now()));
  const watched = { attributeFilter: ["data-test-connection-state"] };
  if (appElement()) new MutationObserver(reconnected).observe(appElement(), watched);
}

function showNoticesIn(parent) {
  const list = parent.querySelector(".work-notices") ?? element("div", { className: "work-notices" });
  parent.append(list);
  tab.showNotices = () => {
    const shown = [...tab.notices.values()].filter((notice) => !notice.dismissed);
    list.replaceChildren(
      ...shown.map((notice) => {
        const onclick = () => {
          notice.dismissed = true;
          tab.showNotices();
        };
        const dismiss = element("button", { onclick }, "Dismiss");
        return element("div", { role: "alert" }, element("span", {}, notice.text), dismiss);
      }),
    );
  };
  tab.showNotices();
}
