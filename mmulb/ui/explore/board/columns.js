// Drawing the board: a column for each operator, with the tasks stacked from the first at the foot.

import { element } from "../../common/dom.js";
import { crosses, limitsOf, sum, tasksOf, walkAt, weigh } from "./faults.js";
import { flowOrder, NEW } from "./moves.js";
import { faultsText, loadShare, percent, taskText, timeFigure, timeText, titleOf } from "./sentences.js";

const NARROWEST = 84; // pixels of a column that still shows a name
const NARROWEST_IN_ROWS = 104;
const LINE_HEIGHT = 13;

const categoryColour = (index) => `var(--category-${index}, var(--muted))`;

const part = (tag, className, ...children) => element(tag, { className }, ...children);

/** The drawn board, with one column for each operator. */
export class Columns {
  model = null; // whose times are shown; null for the mix
  known = []; // operators' names from left to right, so that no column jumps under a move

  constructor(root, state) {
    this.state = state;
    this.grid = root.querySelector(".grid");
    this.legend = root.querySelector(".legend");
  }

  time(task) {
    return this.model === null ? this.state.line.mean[task] : this.state.line.byModel[task][this.model];
  }

  /** One operator's share of the load at a station, and that in words. */
  load(stations, place) {
    const { line } = this.state;
    const { operators } = weigh(line, stations[place]);
    const work = sum(tasksOf(stations[place]).map((task) => this.time(task)));
    const each = (work + walkAt(line, stations, place)) / operators;
    return {
      each,
      text: `${timeText(line, each)}${operators > 1 ? " each" : ""} · ${loadShare(line, each)}`,
    };
  }

  /** Size the columns for the balance and the window. Moves leave the size alone. */
  fit() {
    const { stations } = this.state;
    const across = (narrowest) => Math.max(2, Math.floor(this.grid.clientWidth / narrowest));
    const oneRow = stations.length + 1 <= across(NARROWEST);
    this.across = across(oneRow ? NARROWEST : NARROWEST_IN_ROWS);
    const fullest = Math.max(...stations.map((station) => tasksOf(station).length));
    const usual = this.state.line.ids.length / stations.length;
    this.height = oneRow
      ? Math.min(560, Math.max(310, fullest * 38))
      : Math.min(440, Math.max(190, usual * 30));
    this.oneRow = oneRow;
    this.drawn = null;
  }

  draw() {
    const { line, stations, faults } = this.state;
    const flow = flowOrder(stations);
    flow.forEach((place, index) => {
      const { name } = stations[place];
      const left = index ? this.known.indexOf(stations[flow[index - 1]].name) : -1;
      if (!this.known.includes(name)) this.known.splice(left + 1, 0, name);
    });
    const rank = new Map(this.known.map((name, index) => [name, index]));
    this.order = flow.sort((a, b) => rank.get(stations[a].name) - rank.get(stations[b].name));
    // A long line keeps its scale, so that a move redraws only the columns that it changes.
    if (this.oneRow || !this.drawn) {
      this.top = Math.max(
        1.2 * line.cycle,
        ...stations.map((_, place) => 1.1 * this.load(stations, place).each),
      );
      this.drawn = new Map();
    }
    this.moved = this.state.movedTasks();
    const faultsAt = stations.map(() => []);
    for (const fault of faults) for (const place of fault.places) faultsAt[place].push(fault);
    const earlier = this.drawn;
    this.drawn = new Map();
    this.columns = new Map(this.order.map((place) => [place, this.renewed(place, faultsAt[place], earlier)]));
    this.cards = new Map(
      [...this.columns.values()].flatMap((column) => column.cards.map((card) => [card.task, card])),
    );
    this.columns.set(NEW, this.frame(NEW, "New operator", "Drop a task here"));
    const style = this.grid.style;
    style.setProperty("--across", Math.min(this.across, this.columns.size));
    style.setProperty("--height", `${this.height}px`);
    style.setProperty("--cycle", `${this.pixels(line.cycle)}px`);
    for (const column of [...this.grid.children])
      if (this.columns.get(column.place) !== column) column.remove();
    [...this.columns.values()].forEach((column, index) => {
      if (this.grid.children[index] !== column)
        this.grid.insertBefore(column, this.grid.children[index] ?? null);
    });
    this.drawLegend();
  }

  /** The column that is there already, unless it would now look different. */
  renewed(place, faults, earlier) {
    const { line, stations } = this.state;
    const { name, front, back } = stations[place];
    const fault = faults.length ? faultsText(line, stations, faults) : null;
    const moved = [...front, ...back].filter((task) => this.moved.has(task));
    const look = JSON.stringify([
      name,
      front,
      back,
      moved,
      [...front, ...back].filter((task) => this.state.newTasks.includes(task)),
      stations[place].headCount,
      fault,
      crosses(stations, place),
      this.state.isLocked(place),
    ]);
    this.drawn.set(look, earlier.get(look) ?? this.column(place, fault));
    return Object.assign(this.drawn.get(look), { place });
  }

  pixels(ticks) {
    return (this.height * ticks) / this.top;
  }

  frame(place, title, load) {
    const heading = part("header", "", part("b", "who", title));
    const plot = part("div", "plot", part("div", "verdict"), part("div", "preview"));
    const column = part(
      "section",
      place === NEW ? "operator new" : "operator",
      heading,
      part("div", "load", load),
      plot,
    );
    Object.assign(column, { place, ariaLabel: title });
    heading.title = title;
    return column;
  }

  column(place, fault) {
    const { line, stations } = this.state;
    const station = stations[place];
    const { operators, kinds, loop } = weigh(line, station);
    const { each, text } = this.load(stations, place);
    const column = this.frame(place, titleOf(station), text);
    const locked = this.state.isLocked(place);
    column.classList.toggle("locked", locked);
    column.classList.toggle("over", each * operators > limitsOf(line, station)[0] + 0.5);
    const lock = part("button", "lock");
    Object.assign(lock, { tabIndex: -1, ariaPressed: String(locked), ariaLabel: `Lock ${titleOf(station)}` });
    lock.title = locked ? "Locked: no move or search changes this work" : "Lock this operator's work (L)";
    column.firstChild.append(lock);
    const totals = this.categoryTotals(tasksOf(station)).map(([, words]) => words);
    column.querySelector(".load").title = [text, ...totals, ...kinds].join("\n");

    const count = tasksOf(station).length;
    const least = Math.min(count * LINE_HEIGHT, this.pixels(line.cycle) / 3);
    const height = Math.min(this.height, Math.max(this.pixels(each), least));
    const blocks = tasksOf(station).map((task) =>
      this.card(task, station, (height * this.time(task)) / (each * operators || 1)),
    );
    column.cards = [...blocks];
    if (crosses(stations, place) && !line.cell?.spots) {
      const walk = part("div", "walk");
      walk.title = `Crosses the U${line.walk ? `: ${timeText(line, line.walk)}` : ""}`;
      walk.style.flexBasis = `${Math.max(4, this.pixels(line.walk / operators))}px`;
      blocks.splice(station.front.length, 0, walk);
    }
    if (loop) {
      const walk = part("div", "walk");
      walk.title = `Walks round the benches: ${timeText(line, loop)}`;
      walk.style.flexBasis = `${Math.max(2, this.pixels(loop / operators))}px`;
      blocks.push(walk);
    }
    const stack = part("div", "stack", ...blocks);
    // The stack is true to scale. Within it, a very short task borrows the room for its name from the others.
    stack.style.height = `${height}px`;
    stack.style.setProperty("--least", `${Math.min(LINE_HEIGHT + 2, (0.9 * height) / (count || 1))}px`);
    column.lastChild.append(stack);
    const note = part("div", "note", operators > 1 ? `${operators} operators` : "");
    if (fault)
      Object.assign(note, { textContent: `⚠ ${fault.brief}`, title: fault.full, className: "note fault" });
    column.lastChild.append(note);
    return column;
  }

  card(task, station, pixels) {
    const { line, stations, at } = this.state;
    const time = timeText(line, this.time(task));
    const words = part("span", "words", part("b", "", line.ids[task]), ` ${line.names[task]}`);
    const card = part("div", "task", words, part("span", "time", timeFigure(line, this.time(task))));
    const category = line.category[task];
    const isAcross = crosses(stations, at[task]) && station.back.includes(task);
    const leg = isAcross ? "on the exit leg" : "";
    const about = [
      taskText(line, task),
      time,
      titleOf(station),
      leg,
      line.equipment[task],
      line.categories[category],
    ];
    card.title = about.filter(Boolean).join(", ");
    Object.assign(card, { task, role: "button", tabIndex: -1 }); // its text is its name
    if (this.state.newTasks.includes(task)) card.prepend(part("span", "fresh", "New"));
    card.dataset.task = line.ids[task];
    card.classList.toggle("moved", this.moved.has(task));
    const plain = isAcross ? "var(--crossed)" : "var(--task)";
    card.style.setProperty("--colour", line.categories.length ? categoryColour(category) : plain);
    card.style.setProperty("--lines", Math.max(1, Math.floor((pixels - 2) / LINE_HEIGHT)));
    card.style.flexGrow = Math.max(1, 100 * pixels);
    return card;
  }

  /** [colour, words] for each category among the tasks. */
  categoryTotals(tasks) {
    const { line } = this.state;
    if (!line.categories.length) return [];
    const whole = sum(tasks.map((task) => this.time(task)));
    const totals = new Map();
    for (const task of tasks)
      totals.set(line.category[task], (totals.get(line.category[task]) ?? 0) + this.time(task));
    return [...totals]
      .sort((a, b) => b[1] - a[1])
      .map(([index, total]) => {
        const name = line.categories[index] ?? "No category";
        return [categoryColour(index), `${name} ${timeText(line, total)} · ${percent(total / (whole || 1))}`];
      });
  }

  drawLegend() {
    const { line, stations } = this.state;
    const key = (className, words, colour = "") => {
      const swatch = part("i", className);
      swatch.style.setProperty("--colour", colour);
      return part("span", "", swatch, words);
    };
    const anyCross = stations.some((_, place) => crosses(stations, place));
    this.legend.replaceChildren(
      key("cycle", `Cycle time ${timeText(line, line.cycle)}`),
      ...this.categoryTotals([...line.ids.keys()]).map(([colour, words]) => key("swatch", words, colour)),
      ...(line.cell?.spots ? [key("walk", "Walk")] : []),
      ...(anyCross && !line.cell?.spots ? [key("walk", "Crosses the U")] : []),
      ...(anyCross && !line.categories.length
        ? [key("swatch", "Done after crossing", "var(--crossed)")]
        : []),
      ...(this.moved.size ? [key("swatch moved", "Moved", "transparent")] : []),
    );
  }

  /** Mark a column as a target that holds or breaks something, or as none. */
  mark(place, kind = "", words = "") {
    const column = this.columns.get(place);
    column.dataset.verdict = kind;
    column.querySelector(".verdict").textContent = words;
  }

  /** Fade the tasks that would move. In a new order of work, a bar shows their place after or before `beside`. */
  showCarried(tasks, beside = null, isAfter = false) {
    for (const card of this.grid.querySelectorAll(".carried, .after, .before"))
      card.classList.remove("carried", "after", "before");
    for (const task of tasks) this.cards.get(task)?.classList.add("carried");
    this.cards.get(beside)?.classList.add(isAfter ? "after" : "before");
  }

  /** Show the load that a column would have, or stop showing it. */
  preview(place, load = null) {
    const column = this.columns.get(place);
    column.classList.toggle("aimed", load !== null);
    column.querySelector(".preview").style.height = `${Math.min(this.height, this.pixels(load ?? 0))}px`;
  }
}
