// The list of lines in this browser, to open or to forget.

import { element } from "../common/dom.js";
import { dropOwn, MOST_LINES, records, remove, shelve, storedKeys, tab } from "./shelf.js";

export default function ({ parentElement, setTriggerValue }) {
  const list = parentElement.querySelector(".recent-lines") ?? element("div", { className: "recent-lines" });
  parentElement.append(list);

  const open = (record) => {
    tab.slots.set(record.key, { key: record.key, stamp: record.stamp });
    setTriggerValue("picked", record);
  };
  const forget = (keys) => {
    keys.forEach(remove);
    if (keys.includes(tab.own?.key)) dropOwn();
    else if (tab.own && tab.notices.has("write")) shelve(tab.ownLine, tab.own); // it may fit now
    show();
  };
  const forgetAll = () => {
    tab.channel.postMessage("forget");
    dropOwn();
    forget(storedKeys());
  };

  const row = (record) => {
    const isOpen = record.key === tab.own?.key;
    const when = new Date(record.saved).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
    const title = element("strong", {}, record.title || "Unnamed line");
    const detail = element("small", {}, `${record.detail} · ${isOpen ? "open now" : when}`);
    const opener = { className: "open", title: record.origin, disabled: isOpen, onclick: () => open(record) };
    return element(
      "li",
      {},
      element("button", opener, title, detail),
      element("button", { onclick: () => forget([record.key]) }, "Forget"),
    );
  };
  const confirmation = () =>
    element(
      "p",
      {},
      "Forget every line, with its balances and scenarios? ",
      element("button", { onclick: forgetAll }, "Yes, forget them"),
      element("button", { onclick: show }, "Keep them"),
    );

  function show() {
    const kept = records();
    const all = element("button", { onclick: () => all.replaceWith(confirmation()) }, "Forget all");
    const risk = tab.isPersistent ? "" : " The browser may delete them, so save what matters as a file.";
    const where = `Your last ${MOST_LINES} lines are stored in this browser only, for this address.${risk}`;
    list.replaceChildren(
      kept.length ? element("ul", {}, ...kept.map(row)) : element("p", {}, "No lines are kept yet."),
      element("small", {}, where),
      ...(kept.length || tab.own ? [all] : []),
    );
  }
  show();
  // Other tabs may have stored lines while the menu was closed.
  const observer = new IntersectionObserver(([seen]) => seen.isIntersecting && show());
  observer.observe(list);
  tab.showRecent = () => list.checkVisibility?.() !== false && list.isConnected && show();
  return () => observer.disconnect();
}
