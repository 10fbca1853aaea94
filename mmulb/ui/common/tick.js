// Asks for one more run of the fragment that it is in, some time after the last one arrived.
// Streamlit's own timer asks whether or not it has been answered, which floods a slow server.

import { arrivedAt, whenQuiet } from "./unprompted.js";

const RETRY_MS = 5000; // in case a request or its answer is lost

export default function ({ data, setTriggerValue }) {
  arrivedAt(data.page);
  const tick = () => {
    cancel = whenQuiet(data.key, RETRY_MS, tick);
    sendAtOnce(() => setTriggerValue("tick", data.stamp));
  };
  let cancel = whenQuiet(data.key, data.milliseconds, tick);
  return () => cancel();
}

// Streamlit sends a request on a timer, with all that happens until then. A click or an upload that joined
// this one would run only the fragment, and be lost.
function sendAtOnce(request) {
  const { setTimeout: later } = window;
  const due = [];
  window.setTimeout = (send) => due.push(send);
  try {
    request();
  } finally {
    window.setTimeout = later;
  }
  for (const send of due) send();
}
