// The player's clock and buttons. It outlasts the page's reruns, and starts again only for another plan.

import { filmLength, momentOf } from "./moment.js";
import { Scene } from "./scene.js";

const SECONDS_A_CYCLE = 3;
const MOVE_SECONDS = 0.12;

class Player {
  constructor(root) {
    this.root = root;
    this.part = (name) => root.querySelector(`.${name}`);
    this.now = 0;
    this.setPlaying(!matchMedia("(prefers-reduced-motion: reduce)").matches);
    this.part("toggle").onclick = () => this.setPlaying(!this.playing);
    this.part("restart").onclick = () => this.stage(0);
    new ResizeObserver(
      () => root.clientWidth && root.clientWidth !== this.width && this.stage(this.now),
    ).observe(root);
    new IntersectionObserver((seen) => (this.hidden = !seen.at(-1).isIntersecting)).observe(root);
  }

  setPlaying(playing) {
    this.playing = playing;
    this.part("toggle").textContent = playing ? "Pause" : "Play";
  }

  load(data) {
    const [before, isNew] = [this.data, data.film.token !== this.data?.film.token];
    this.data = data;
    if (
      isNew ||
      JSON.stringify([data.colours, data.models]) !== JSON.stringify([before.colours, before.models])
    ) {
      for (const [name, colour] of Object.entries(data.colours))
        this.root.style.setProperty(`--${name}`, colour);
      this.part("key").replaceChildren(...Object.entries(data.activities).map(keyEntry));
      this.stage(isNew ? 0 : this.now);
    }
    cancelAnimationFrame(this.request);
    this.request = requestAnimationFrame((stamp) => {
      this.stamp = stamp;
      this.frame(stamp);
    });
  }

  stage(now) {
    this.now = now;
    this.width = this.root.clientWidth;
    this.length = filmLength(this.data.film);
    this.scene = new Scene(this.part("scene"), this.data, this.width);
    this.show(1);
  }

  frame(stamp) {
    if (!this.root.isConnected) return;
    // A tab in the background gets no frames, and must not leap ahead on its return.
    const seconds = (Math.min(stamp - this.stamp, 200) / 1000) * this.part("speed").value;
    this.stamp = stamp;
    if (this.playing && !this.hidden) {
      this.now += (seconds / SECONDS_A_CYCLE) * this.data.film.cycle;
      if (this.now >= this.length) this.stage(0);
      else this.show(1 - Math.exp(-seconds / MOVE_SECONDS));
    }
    this.request = requestAnimationFrame((next) => this.frame(next));
  }

  show(ease) {
    const moment = momentOf(this.data.film, this.now);
    this.scene.show(moment, ease);
    const { takt } = this.data.film;
    const demand = takt ? `, demand so far ${Math.floor(this.now / takt)}` : "";
    const tally = `Made ${moment.made}${demand}`;
    if (tally === this.tally) return;
    this.tally = tally;
    this.part("tally").textContent = tally;
  }
}

function keyEntry([activity, { title, colour }]) {
  const entry = document.createElement("li");
  entry.textContent = title;
  entry.dataset.activity = activity;
  entry.style.setProperty("--activity", colour);
  return entry;
}

export default function ({ data, parentElement }) {
  const root = parentElement.querySelector(".player");
  root.player ??= new Player(root);
  root.player.load(data);
}
