// Asks for one more run of the fragment that it is in, some time after the last one arrived.
// Streamlit's own timer asks whether or not it has been answered. That floods a slow server, and a
// request still under way when the server opens another page takes the visitor back to the old one.

const RETRY_MS = 5000; // in case a request or its answer is lost
const timers = (window.mmulbTimers ??= {});

export default function ({ data, setTriggerValue }) {
  const tick = () => {
    timers[data.key] = setTimeout(tick, RETRY_MS);
    setTriggerValue("tick", data.stamp);
  };
  clearTimeout(timers[data.key]);
  timers[data.key] = setTimeout(tick, data.milliseconds);
  return () => clearTimeout(timers[data.key]);
}
