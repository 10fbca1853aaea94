// The floor of a line with fixed benches: the same picture as everywhere else, which the server has drawn.
// A *spot* is a bench's place along the product's path. `out` is a distance away from the aisle, in pixels.

import { between } from "./shapes.js";

const STACKING = 7; // pixels from one spare piece to the next

export class BenchFloor {
  start = -1;
  pitch = 70; // the room for an operator's name

  constructor(svg, film, benches) {
    this.film = film;
    this.benches = benches;
    this.end = benches.path.length - 2.3;
    const picture = new DOMParser().parseFromString(benches.svg, "image/svg+xml").documentElement;
    svg.replaceChildren(...picture.children);
    svg.setAttribute("viewBox", picture.getAttribute("viewBox"));
    svg.style.width = `${benches.width}px`;
  }

  /** The path has a point before the first bench, and one after the last. */
  point(spot, out = 0) {
    const { path, width, straight } = this.benches;
    const step = Math.max(0, Math.min(path.length - 2, Math.floor(spot + 1)));
    const [x, y] = between(path[step], path[step + 1], spot + 1 - step);
    return [straight || x < width / 2 ? x - out : x + out, y];
  }

  /** The bench at which a place's work is when the share `done` of it is done. */
  benchAt(place, done) {
    const { steps } = this.benches.places[place];
    return (steps.find(([, doneAfter]) => done < doneAfter) ?? steps.at(-1))[0];
  }

  /** The [spot, out] of a piece at a place. Shelf 0 is the operator's hands, and shelf 1 the last machine. */
  onPlace(place, shelf, done) {
    const machine = shelf > 0 ? this.benches.places[place].machines.at(-shelf) : undefined;
    return machine === undefined ? [this.benchAt(place, done), -STACKING] : [machine, STACKING];
  }

  inRack(place, slot) {
    return [this.benchAt(place, 1) + 0.45, slot * STACKING];
  }

  stand(place, done) {
    return this.benches.stands[this.benchAt(place, done)];
  }
}
