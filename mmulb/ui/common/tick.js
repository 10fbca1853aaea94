// Asks for one more run of the fragment that it is in, some time after the last one arrived.
// Streamlit's own timer asks whether or not it has been answered, which floods a slow server.

const RETRY_MS = 5000; // in case a request or its answer is lost

export default function ({ data, setTriggerValue }) {
  arrivedAt(data.page);
  const tick = () => {
    cancel = whenQuiet(data.key, RETRY_MS, tick);
    setTriggerValue("tick", data.stamp);
  };
  let cancel = whenQuiet(data.key, data.milliseconds, tick);
  return () => cancel();
}
