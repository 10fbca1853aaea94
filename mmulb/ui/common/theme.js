// Streamlit changes between light and dark without running the page again, which would leave the
// charts in the wrong colours. This asks for that run.

export default function ({ data, setTriggerValue }) {
  const app = document.querySelector('[data-testid="stApp"]');
  const check = () => {
    const dark = getComputedStyle(app).colorScheme === "dark";
    if (dark !== data.dark && dark !== window.mmulbAskedForDark) setTriggerValue("changed", true);
    window.mmulbAskedForDark = dark;
  };
  const observer = new MutationObserver(check);
  observer.observe(app, { attributeFilter: ["class"] });
  check();
  return () => observer.disconnect();
}
