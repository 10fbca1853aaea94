// Stores the record that ends each page, if it is new.

import { NOTICES, notify, shelve, tab } from "./shelf.js";

export default function ({ data }) {
  if (data.session !== tab.session) {
    // The script at the top of the page has yet to meet this session.
    tab.early = () => store(data);
    return;
  }
  store(data);
}

export function store({ session, answered, line, record, failed }) {
  if (session !== tab.session || (tab.offer && !answered)) return;
  if (tab.offer) {
    const { offer } = tab;
    tab.offer = null;
    tab.slots.set(offer.key, { key: offer.key, stamp: offer.stamp });
    if (line === offer.key) shelve(line, { ...offer, saved: Date.now() });
    document.documentElement.dataset.work = "ready";
  }
  notify("failed", failed ? NOTICES.failed : undefined);
  if (record && record.serial > tab.serial) {
    const { serial, line, ...kept } = record;
    tab.serial = serial;
    shelve(line, { ...kept, saved: Date.now() });
  }
}
