// The floor of a line without fixed benches. It lies on its side, or stands upright on a phone.
// A *spot* is a distance along the conveyor, in rows. `out` is a distance away from the operators, in pixels.

import { draw, PIECE, placeAt } from "./shapes.js";

const HALF_WIDTH = 76; // from the middle of the U to a conveyor
const INSIDE = -38; // where operators stand
const MARGIN = 26;
const TALLEST_RACK = 3 * (PIECE + 2);

export class ConveyorFloor {
  start = -0.1;

  constructor(svg, film, width) {
    this.film = film;
    this.upright = width < 560;
    const { rows, places, straight } = film;
    const stacked = Math.max(...places.map((place) => Math.max(2 * place.spare - 1, place.machines)));
    this.outside = PIECE / 2 + 10 + Math.max(14, Math.min(stacked * (PIECE + 2), TALLEST_RACK));
    const bend = straight ? 0 : HALF_WIDTH + this.outside;
    this.pitch = this.upright ? 76 : Math.min(170, Math.max(68, (width - 2 * MARGIN - bend) / rows));
    const long = 2 * MARGIN + rows * this.pitch + bend;
    const across = straight ? this.outside + 76 : 2 * (HALF_WIDTH + this.outside);
    const [x, y] = this.upright ? [across, long] : [long, across];
    svg.replaceChildren();
    svg.setAttribute("viewBox", `0 0 ${x} ${y}`);
    svg.style.width = `${this.upright ? Math.min(x, width) : x}px`;
    this.end = straight ? rows : 2 * rows + 1;
    this.drawOn(svg);
  }

  /** The [spot, out] of a piece at a place. Shelf 0 is the operator's hands, and the others are machines. */
  onPlace(place, shelf) {
    return [this.film.places[place].spot, shelf * (PIECE + 6)];
  }

  inRack(place, slot) {
    return [this.rackSpot(place), this.rackOut(place, slot)];
  }

  /** Where the operator of a place stands. */
  stand(place) {
    return this.point(this.film.places[place].spot, INSIDE);
  }

  point(spot, out = 0) {
    const { rows, straight } = this.film;
    const turn = straight ? 0 : Math.min(1, Math.max(0, spot - rows));
    const row = straight ? spot : Math.min(spot, rows, this.end - spot);
    const along = MARGIN + row * this.pitch + (HALF_WIDTH + out) * Math.sin(turn * Math.PI);
    const across = this.outside + HALF_WIDTH - (HALF_WIDTH + out) * Math.cos(turn * Math.PI);
    return this.upright ? [across, along] : [along, across];
  }

  /** Half a row after its place, which also clears the next place where the line turns. */
  rackSpot(p) {
    const { places, rows } = this.film;
    return places[p].spot + (places[p].spot > rows && places[p].spot < rows + 1 ? 0.3 : 0.5);
  }

  rackOut(p, slot) {
    return slot * Math.min(PIECE + 2, TALLEST_RACK / (2 * this.film.places[p].spare - 1));
  }

  drawOn(svg) {
    const { places, operators, rows, straight } = this.film;
    const bend = straight ? [] : Array.from({ length: 25 }, (_, step) => rows + step / 24);
    const line = (spots, name) => draw(svg, "polyline", { points: spots.join(" "), class: name });
    line(
      [-0.1, ...bend, this.end + 0.1].map((spot) => this.point(spot)),
      "conveyor",
    );
    for (const [spot, word] of [
      [0, "In"],
      [this.end, "Out"],
    ]) {
      const [x, y] = this.point(spot, PIECE + 2);
      draw(svg, "text", { x, y, class: "word" }, word);
    }
    for (const operator of operators.filter((operator) => operator.places.length > 1))
      line(
        operator.places.map((p) => this.point(places[p].spot, INSIDE)),
        "walk",
      );
    places.forEach((place, p) => {
      placeAt(
        draw(svg, "rect", { x: -16, y: -16, width: 32, height: 32, rx: 7, class: "place" }),
        this.point(place.spot),
      );
      const machine = [PIECE + 6, (PIECE + 6) * place.machines];
      if (place.machines)
        line(
          machine.map((out) => this.point(place.spot, out)),
          "machine",
        );
      const rack = [0, this.rackOut(p, 2 * place.spare - 1)];
      if (place.spare)
        line(
          rack.map((out) => this.point(this.rackSpot(p), out)),
          "rack",
        );
    });
  }
}
