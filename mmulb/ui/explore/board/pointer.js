// Mouse, pen and finger. A task is dragged; or it is tapped, and then the operator who is to have it.
// A finger that swipes up or down scrolls the page, unless it has first rested on the task.

import { taskText } from "./sentences.js";

const DRAG_PIXELS = 6;
const HOLD_MS = 220;
const EDGE_PIXELS = 44; // so near an edge, a drag scrolls

/** Turns presses, drags and taps into moves of the hand. */
export class Pointer {
  press = null; // from a press on a task to its release

  constructor(board) {
    this.board = board;
    this.hand = board.hand;
    this.grid = board.view.grid;
    this.ghost = board.part("ghost");
    const on = (name, listener) => this.grid.addEventListener(name, listener, { passive: false });
    on("pointerdown", (event) => this.down(event));
    on("pointermove", (event) => this.move(event));
    on("pointerup", (event) => this.up(event));
    on("pointercancel", () => this.cancel());
    on("touchmove", (event) => this.press?.dragging && event.cancelable && event.preventDefault());
    on(
      "click",
      ({ target }) => target.matches(".lock") && board.toggleLock(target.closest(".operator").place),
    );
    on("dblclick", (event) => this.under(event)?.closest(".task") && board.editTask("retime"));
    on("contextmenu", (event) => this.press && event.preventDefault());
  }

  down(event) {
    if (event.button || !event.isPrimary || event.target.matches(".lock")) return;
    const task = event.target.closest(".task")?.task;
    this.press = { task, first: event, last: event, dragging: false };
    if (task === undefined) return;
    this.grid.setPointerCapture(event.pointerId);
    if (event.pointerType === "touch" && this.hand.task === null)
      this.timer = setTimeout(() => this.begin(), HOLD_MS);
  }

  move(event) {
    const { press } = this;
    if (!event.isPrimary) return;
    if (!press) {
      if (this.hand.task !== null && (event.movementX || event.movementY)) this.aimAt(event);
      return;
    }
    press.last = event;
    const [across, down] = [Math.abs(event.x - press.first.x), Math.abs(event.y - press.first.y)];
    if (!press.travelled && Math.hypot(across, down) > DRAG_PIXELS) {
      press.travelled = true;
      clearTimeout(this.timer);
      const scrolls = event.pointerType === "touch" && down > across;
      if (press.task !== undefined && !press.dragging && !scrolls) this.begin();
    }
    if (press.dragging) this.follow();
  }

  up(event) {
    const { press, hand } = this;
    if (!press || !event.isPrimary) return;
    this.end();
    if (press.travelled && !press.dragging) return;
    if (press.dragging && !press.travelled) return; // a slow tap: the task stays in the hand
    if (hand.task !== null) {
      this.aimAt(event);
      hand.drop();
    } else if (press.task !== undefined) hand.take(press.task);
  }

  begin() {
    const { press, board } = this;
    if (!this.hand.take(press.task)) return;
    press.dragging = true;
    board.focus(press.task);
    this.ghost.firstChild.textContent = taskText(board.state.line, press.task);
    this.ghost.hidden = false;
    this.follow();
    const scroll = () => {
      if (press.travelled && this.scrollAtEdges(press.last.y)) this.follow();
      this.frame = requestAnimationFrame(scroll);
    };
    scroll();
  }

  follow() {
    const { last } = this.press;
    const { ghost } = this;
    ghost.lastChild.textContent = this.aimAt(last);
    const left = Math.max(4, Math.min(last.x + 12, innerWidth - ghost.offsetWidth - 4));
    const isAbove = last.pointerType === "touch" || last.y + ghost.offsetHeight + 24 > innerHeight;
    ghost.style.translate = `${left}px ${isAbove ? last.y - ghost.offsetHeight - 28 : last.y + 18}px`;
  }

  under({ x, y }) {
    return this.grid.getRootNode().elementFromPoint(x, y);
  }

  aimAt(event) {
    const under = this.under(event);
    const target = under?.closest(".operator")?.place ?? null;
    const other = event.shiftKey || target === this.hand.home ? under?.closest(".task")?.task : null;
    return this.hand.pointAt(target, other ?? null);
  }

  /** Scroll the board, or else the page round it. Returns whether anything moved. */
  scrollAtEdges(y) {
    const box = this.grid.getBoundingClientRect();
    const up = Math.max(box.top, EDGE_PIXELS) + EDGE_PIXELS - y;
    const down = y - Math.min(box.bottom, innerHeight) + EDGE_PIXELS;
    const by = Math.min(40, Math.max(0, down) / 2) - Math.min(40, Math.max(0, up) / 2);
    const isCutOff = by > 0 ? box.bottom > innerHeight : box.top < EDGE_PIXELS;
    for (
      let node = this.grid;
      by && node;
      node = isCutOff && (node.parentElement ?? node.getRootNode().host)
    ) {
      const was = node.scrollTop;
      node.scrollTop += by;
      if (node.scrollTop !== was) return true;
    }
    return false;
  }

  end() {
    clearTimeout(this.timer);
    cancelAnimationFrame(this.frame);
    this.press = null;
    this.ghost.hidden = true;
  }

  /** A task that was tapped stays in the hand while the finger scrolls. */
  cancel() {
    if (this.press?.dragging) this.hand.release();
    this.end();
  }
}
