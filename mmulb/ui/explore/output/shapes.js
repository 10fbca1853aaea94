// Making and moving the player's SVG shapes.

export const PIECE = 24; // pixels

export function draw(parent, tag, attributes = {}, text = undefined) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

export function placeAt(element, point) {
  const [x, y] = point;
  const transform = `translate(${x.toFixed(1)} ${y.toFixed(1)})`;
  if (element.placedAt === transform) return;
  element.placedAt = transform;
  element.setAttribute("transform", transform);
}

/** The point that is a `share` of the way from one point to another. */
export const between = (from, to, share) => from.map((value, k) => value + (to[k] - value) * share);
