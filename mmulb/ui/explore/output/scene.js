// The pieces and operators that move over a floor.

import { BenchFloor } from "./bench_floor.js";
import { ConveyorFloor } from "./conveyor_floor.js";
import { between, draw, PIECE, placeAt } from "./shapes.js";

const OPERATOR = 15; // pixels of radius

export class Scene {
  constructor(svg, data, width) {
    this.film = data.film;
    this.models = data.models;
    this.activities = data.activities;
    this.pieces = new Map();
    this.floor = data.benches
      ? new BenchFloor(svg, data.film, data.benches)
      : new ConveyorFloor(svg, data.film, width);
    this.layer = draw(svg, "g");
    this.operators = this.film.operators.map((operator) => this.drawOperator(svg, operator));
  }

  drawOperator(svg, { name, title }) {
    const group = draw(svg, "g", { class: "operator" });
    draw(group, "title", {}, title);
    const half = Math.max(OPERATOR, Math.min(this.floor.pitch / 2 - 4, 3.6 * name.length + 5));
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
    this.showPieces(moment, ease);
    for (const [number, doing] of moment.operators.entries())
      this.showOperator(this.operators[number], doing, ease);
  }

  showPieces({ pieces, operators }, ease) {
    const { floor } = this;
    const working = operators.filter(({ activity }) => activity === "working");
    const doneAt = new Map(working.map(({ at, done }) => [at, done]));
    const targets = new Map(
      pieces.map(({ id, place, shelf, slot, isFinished }) => [
        id,
        slot === undefined
          ? floor.onPlace(place, shelf, doneAt.get(place) ?? Number(isFinished))
          : floor.inRack(place, slot),
      ]),
    );
    for (const id of targets.keys()) {
      if (!this.pieces.has(id)) this.pieces.set(id, { group: this.drawPiece(id), at: [floor.start, 0] });
    }
    for (const [id, piece] of this.pieces) {
      piece.at = between(piece.at, targets.get(id) ?? [floor.end + 0.3, 0], ease);
      placeAt(piece.group, floor.point(piece.at[0], piece.at[1]));
      if (!targets.has(id) && piece.at[0] > floor.end + 0.1) {
        piece.group.remove();
        this.pieces.delete(id);
      }
    }
  }

  showOperator(operator, { at, from, activity, done = 0 }, ease) {
    const { floor } = this;
    const target =
      activity === "walking"
        ? between(floor.stand(from, 1), floor.stand(at, 0), done)
        : floor.stand(at, activity === "working" ? done : 0);
    operator.at = between(operator.at ?? target, target, ease);
    placeAt(operator.group, operator.at);
    operator.progress.style.strokeDasharray = `${activity === "working" ? done.toFixed(2) : 0} 1`;
    if (operator.group.dataset.activity === activity) return;
    operator.group.dataset.activity = activity;
    operator.group.style.setProperty(
      "--activity",
      (this.activities[activity] ?? this.activities.working).colour,
    );
  }
}
