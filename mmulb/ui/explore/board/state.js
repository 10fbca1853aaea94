// The work on the board: its history and locks, and their exchange with the server.
//
// A change counts here at once. It is numbered, and goes with every message until the server has confirmed it.
// Changes wait while a message is under way: each starts a run, and a pile of answers can break Streamlit's
// connection. With nothing unconfirmed, the server's word is taken.
// A change to the line itself, such as a new time, counts only once the server has sent that line.

import { faultsOf, readLine, stationOfEach, tasksOf, weigh } from "./faults.js";

const lockKey = (tasks) => [...tasks].sort((a, b) => a - b).join();
const rowOf = ({ name, front, back, headCount }) => [name, front, back, headCount];

/** The balance on the board, with its history and the changes that the server has yet to confirm. */
export class BoardState {
  sender = Math.random().toString(36).slice(2);
  count = 0;
  posted = 0; // the number of the last change sent
  unconfirmed = [];
  history = [];
  place = 0; // in the history
  locks = new Set();
  newTasks = []; // that the planner has yet to see
  whyFixed = ""; // why tasks cannot be retimed or split now
  line = null;
  token = null; // changes when the server puts another balance on the board

  get stations() {
    return this.history[this.place].stations;
  }

  get canUndo() {
    return this.place > 0;
  }

  get canRedo() {
    return this.place < this.history.length - 1;
  }

  get awaitsLine() {
    return this.unconfirmed.some((change) => change.changesLine);
  }

  /** The server's verdict, as soon as it has seen every change. */
  get holds() {
    return this.unconfirmed.length ? !this.faults.length : this.serverHolds;
  }

  /** Take the server's message. Returns whether the board must be drawn again. */
  receive(data, send) {
    this.send = send;
    const confirmed = data.confirmed[this.sender] ?? 0;
    const base = JSON.stringify([
      data.line.ids,
      data.history[data.place].rows.map((row) => data.stations[row]),
    ]);
    const isElsewhere = data.token !== this.token && base !== this.base;
    this.base = base;
    this.unconfirmed = isElsewhere ? [] : this.unconfirmed.filter(({ number }) => number > confirmed);
    if (this.unconfirmed.length) {
      // A server that has restarted shows the balance as it last knew it, and still lacks these changes.
      if (data.token !== this.token || !this.isWaiting) this.post(data.token);
      return false;
    }
    this.serverHolds = data.holds;
    this.whyFixed = data.whyFixed;
    const stations = data.stations.map(([name, front, back, headCount]) => ({
      name,
      front,
      back,
      headCount,
    }));
    const history = data.history.map(({ rows, start, isOnOtherLine }) => ({
      start,
      isOnOtherLine,
      stations: rows.map((row, id) => ({ ...stations[row], id })),
    }));
    const locks = new Set(data.locks.map(lockKey));
    const theirs = { token: data.token, history, place: data.place, locks, newTasks: data.newTasks };
    if (this.token && BoardState.outline(theirs) === BoardState.outline(this)) return false;
    Object.assign(this, theirs, { line: readLine(data.line) });
    this.judge();
    return true;
  }

  static outline({ token, history, place, locks, newTasks }) {
    const stations = history[place].stations.map(rowOf);
    return JSON.stringify([
      token,
      history.map(({ start }) => start),
      place,
      [...locks].sort(),
      stations,
      newTasks,
    ]);
  }

  isLocked(place) {
    return this.locks.size > 0 && this.locks.has(lockKey(tasksOf(this.stations[place])));
  }

  /** The tasks that are with another operator than when the moves began. */
  movedTasks() {
    const { stations } =
      this.history.slice(0, this.place + 1).findLast(({ start, stations }) => start && stations.length) ??
      this;
    const was = stationOfEach(this.line, stations);
    // An operator is known by name or, after a shared task has changed the numbers, by most of their work.
    const counts = (list) =>
      list.map((station) => weigh(this.line, station).operators > 1 && station.name).filter(Boolean);
    const sameNames = counts(stations).sort().join() === counts(this.stations).sort().join();
    return new Set(
      this.stations.flatMap((station) => {
        const tasks = tasksOf(station);
        const company = (task) => tasks.filter((other) => was[other] === was[task]).length;
        const stays = (task) =>
          sameNames ? stations[was[task]].name === station.name : 2 * company(task) > tasks.length;
        return tasks.filter((task) => !stays(task));
      }),
    );
  }

  put(stations) {
    this.history.splice(++this.place, Infinity, { stations, start: false });
    this.tell({ kind: "put", stations: stations.map(rowOf) });
  }

  step(by) {
    if (this.history[this.place + by].isOnOtherLine) return this.changeLine({ kind: "step", by });
    this.place += by;
    this.tell({ kind: "step", by });
  }

  changeLine(change) {
    this.tell({ ...change, changesLine: true });
  }

  toggleLock(place) {
    const key = lockKey(tasksOf(this.stations[place]));
    if (!this.locks.delete(key)) this.locks.add(key);
    this.tell({ kind: "lock", tasks: tasksOf(this.stations[place]), locked: this.locks.has(key) });
  }

  tell(change) {
    this.judge();
    this.unconfirmed = [...this.unconfirmed, { ...change, number: ++this.count }];
    if (!this.isWaiting) this.post();
  }

  get isWaiting() {
    return this.unconfirmed[0]?.number <= this.posted;
  }

  /** Send what has been held back, without waiting any longer. */
  flush() {
    if (this.unconfirmed.length && this.posted < this.count) this.post();
  }

  post(token = this.token) {
    this.token = token;
    this.posted = this.count;
    this.send({ sender: this.sender, token, list: this.unconfirmed });
  }

  judge() {
    this.at = stationOfEach(this.line, this.stations);
    this.faults = faultsOf(this.line, this.stations);
  }
}
