// Runs in a test's browser before the app, and follows its talk with the server. The page itself shows
// nothing between a request and the start of its run, so it would seem to be at rest.

(fields) => {
  const DROPPED_AFTER_MS = 15000; // the server says nothing to a request for a fragment that has gone
  let askedAt = null;
  let running = false;
  let held = null;
  const traffic = {
    requests: 0,
    // Of the latest work sent to be stored. The script that stores it runs some time after the run has ended.
    serial: 0,
    isBusy: () => running || (askedAt !== null && performance.now() - askedAt < DROPPED_AFTER_MS),
    // From `hold` until `release` all messages wait, as on a slow connection.
    hold() {
      held = [];
    },
    release() {
      const waiting = held;
      held = null;
      for (const pass of waiting) pass();
    },
  };
  window.mmulbTraffic = traffic;

  // The outer fields of a protocol buffer by number: each one's value, or else its length.
  function outerFields(bytes) {
    const found = new Map();
    let at = 0;
    const varint = () => {
      let value = 0;
      for (let scale = 1; ; scale *= 128) {
        value += (bytes[at] & 127) * scale;
        if (!(bytes[at++] & 128)) return value;
      }
    };
    while (at < bytes.length) {
      const [tag, value] = [varint(), varint()];
      found.set(tag >> 3, value);
      if ((tag & 7) === 2) at += value;
    }
    return found;
  }

  function received({ data }) {
    const message = outerFields(new Uint8Array(data));
    const [, serial] = new TextDecoder().decode(data).match(/"serial": ?(\d+)/) ?? [];
    if (serial) traffic.serial = Number(serial);
    if (message.has(fields.started)) [askedAt, running] = [null, true];
    if (message.has(fields.finished) && message.get(fields.finished) !== fields.cutShort) {
      running = false;
      traffic.onFinished?.();
    }
  }

  const { send, addEventListener } = WebSocket.prototype;
  WebSocket.prototype.send = function (bytes) {
    if (outerFields(bytes).has(fields.request)) {
      askedAt = performance.now();
      traffic.requests += 1;
    }
    const copy = bytes.slice();
    if (held) held.push(() => send.call(this, copy));
    else send.call(this, bytes);
  };
  WebSocket.prototype.addEventListener = function (type, hear) {
    const deliver = (event) => {
      if (type === "message") received(event);
      if (type === "close") [askedAt, running, traffic.serial] = [null, false, 0];
      hear(event);
    };
    addEventListener.call(this, type, (event) => (held ? held.push(() => deliver(event)) : deliver(event)));
  };
};
