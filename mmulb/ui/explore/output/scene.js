// The line as a drawing: it lies on its side where there is room, and stands upright on a phone.
// A *spot* is a distance along the conveyor, in rows. `out` is a distance away from the operators, in pixels.

const PIECE = 24;
const OPERATOR = 15;
const HALF_WIDTH = 76; // from the middle of the U to a conveyor
const INSIDE = -38; // where operators stand
const MARGIN = 26;
const TALLEST_RACK = 3 * (PIECE + 2);

function draw(parent, tag, attributes = {}, text = undefined) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  if (text !== undefined) element.textContent = text;
  return parent.appendChild(element);
}

function placeAt(element, point) {
  const [x, y] = point;
  const transform = `translate(${x.toFixed(1)} ${y.toFixed(1)})`;
  if (element.placedAt === transform) return;
  element.placedAt = transform;
  element.setAttribute("transform", transform);
}

export class Scene {
  constructor(svg, data, width) {
    this.film = data.film;
    this.models = data.models;
    this.activities = data.activities;
    this.pieces = new Map();
    this.upright = width < 560;
    const { rows, places, straight } = this.film;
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
    this.drawFloor(svg);
    this.layer = draw(svg, "g");
    this.operators = this.film.operators.map((operator) => this.drawOperator(svg, operator));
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

  drawFloor(svg) {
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

  drawOperator(svg, { name, title }) {
    const group = draw(svg, "g", { class: "operator" });
    draw(group, "title", {}, title);
    const half = Math.max(OPERATOR, Math.min(this.pitch / 2 - 4, 3.6 * name.length + 5));
    const outline = { x: -half, y: -OPERATOR, width: 2 * half, height: 2 * OPERATOR, rx: OPERATOR };
    draw(group, "rect", outline);
    const progress = draw(group, "rect", { ...outline, pathLength: 1, class: "progress" });
    draw(group, "text", {}, name);
    return { group, progress, at: null };
  }

  drawPiece(id) {
    const { sequence } = this.film;
    const model = this.models[sequence[((id % sequence.length) + sequence.length) % sequence.length]];
    const group = draw(this.layer, "g", { class: "piece" });
    draw(group, "title", {}, model.name);
    const box = { x: -PIECE / 2, y: -PIECE / 2, width: PIECE, height: PIECE, rx: 5 };
    draw(group, "rect", { ...box, fill: model.fill, stroke: model.line });
    draw(group, "text", {}, model.letters);
    return group;
  }

  /** Moves take no time in the simulation. `ease` is the share of the way that the drawing catches up. */
  show(moment, ease) {
    const { places } = this.film;
    const nearer = (from, to) => from.map((value, k) => value + (to[k] - value) * ease);
    const targets = new Map(
      moment.pieces.map(({ id, place, shelf, slot }) => [
        id,
        slot === undefined
          ? [places[place].spot, shelf * (PIECE + 6)]
          : [this.rackSpot(place), this.rackOut(place, slot)],
      ]),
    );
    for (const id of targets.keys())
      if (!this.pieces.has(id)) this.pieces.set(id, { group: this.drawPiece(id), at: [-0.1, 0] });
    for (const [id, piece] of this.pieces) {
      piece.at = nearer(piece.at, targets.get(id) ?? [this.end + 0.3, 0]);
      placeAt(piece.group, this.point(...piece.at));
      if (!targets.has(id) && piece.at[0] > this.end + 0.1) {
        piece.group.remove();
        this.pieces.delete(id);
      }
    }
    moment.operators.forEach(({ at, from = at, activity, done = 0 }, number) => {
      const operator = this.operators[number];
      const [start, end] = [from, at].map((p) => this.point(places[p].spot, INSIDE));
      const target = start.map((value, k) => value + (end[k] - value) * done);
      operator.at = operator.at ? nearer(operator.at, target) : target;
      placeAt(operator.group, operator.at);
      operator.progress.style.strokeDasharray = `${activity === "working" ? done.toFixed(2) : 0} 1`;
      if (operator.group.dataset.activity !== activity) {
        operator.group.dataset.activity = activity;
        operator.group.style.setProperty(
          "--activity",
          (this.activities[activity] ?? this.activities.working).colour,
        );
      }
    });
  }
}
