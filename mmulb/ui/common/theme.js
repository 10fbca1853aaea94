// Streamlit changes between light and dark without running the page again, which would leave the
// charts in the wrong colours. This asks for that run.

import { appElement, whenQuiet } from "./unprompted.js";

export default function ({ data, setTriggerValue }) {
  const check = () => {
    const dark = getComputedStyle(appElement()).colorScheme === "dark";
    if (dark !== data.dark && dark !== window.mmulbAskedForDark) {
      whenQuiet("theme", 0, () => setTriggerValue("changed", true));
    }
    window.mmulbAskedForDark = dark;
  };
  const observer = new MutationObserver(check);
  observer.observe(appElement(), { attributeFilter: ["class"] });
  check();
  return () => observer.disconnect();
}
