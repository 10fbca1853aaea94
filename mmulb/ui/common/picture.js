// Shows a drawing, with hints and clicks. The server has made the SVG, and has escaped all text in it.

const REACH_PIXELS = 20; // so near a point, a click is meant for it

/** The shape that can be chosen and is nearest to the pointer, if any is within reach. */
function choiceNear(frame, { x, y }) {
  let nearest = null;
  let least = REACH_PIXELS;
  for (const shape of frame.querySelectorAll("[data-choice]")) {
    const box = shape.getBoundingClientRect();
    const distance = Math.hypot(box.left + box.width / 2 - x, box.top + box.height / 2 - y);
    if (distance <= least) [nearest, least] = [shape, distance];
  }
  return nearest;
}

/** Our own hint shows at once. The browser's would follow a second later, so its title is taken away. */
function showHint(hint, shape, { x, y }) {
  const title = shape?.querySelector(":scope > title");
  if (title) shape.dataset.hint = title.textContent;
  title?.remove();
  hint.textContent = shape?.dataset.hint ?? "";
  hint.hidden = !hint.textContent;
  const left = Math.max(0, Math.min(x + 14, innerWidth - hint.offsetWidth - 8));
  hint.style.translate = `${left}px ${Math.min(y + 16, innerHeight - hint.offsetHeight - 8)}px`;
}

export default function ({ data, parentElement, setTriggerValue }) {
  const frame = parentElement.querySelector(".picture");
  const hint = parentElement.querySelector(".picture-hint");
  frame.ariaLabel = data.description;
  frame.style.setProperty("--width", `${data.width}px`);
  frame.classList.toggle("long", data.isLong);
  frame.onpointermove = (event) => {
    const choice = choiceNear(frame, event);
    frame.style.cursor = choice ? "pointer" : "";
    showHint(hint, choice ?? event.target, event);
  };
  frame.onpointerleave = (event) => showHint(hint, null, event);
  frame.onclick = (event) => {
    const choice = choiceNear(frame, event)?.dataset.choice;
    if (choice) setTriggerValue("chosen", JSON.parse(choice));
  };
  if (frame.shown === data.svg) return;
  frame.shown = data.svg;
  frame.innerHTML = data.svg;
}
