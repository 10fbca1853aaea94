// Shows a drawing. The server has made the SVG, and has escaped all text in it.

export default function ({ data, parentElement }) {
  const frame = parentElement.querySelector(".picture");
  frame.ariaLabel = data.description;
  frame.style.setProperty("--width", `${data.width}px`);
  frame.classList.toggle("long", data.isLong);
  if (frame.shown === data.svg) return;
  frame.shown = data.svg;
  frame.innerHTML = data.svg;
}
