// What the line looks like after a move: who stands where on the U, on which leg, and in what order of work.

import { crosses, faultsOf, limitsOf, newFaults, peakWork, stationOfEach, tasksOf, weigh } from "./faults.js";

export const NEW = -1; // in place of a station: an operator who is not there yet
const MOST_FREE_TASKS = 10; // beyond so many tasks that could stand on either leg, splits are too many to try

/**
 * The best line in which `task` is at the station `target`, in exchange for `other` if that is given.
 * Returns {stations, faults, breaks, receiver}: `breaks` are the faults that the move itself brings.
 */
export function tryMove(line, stations, faults, { task, target, other = null }) {
  const home = stations.findIndex((station) => tasksOf(station).includes(task));
  const wasBack = stations[home].back.includes(task);
  const changed = [...stations];
  changed[home] = without(changed[home], task);
  let drafts = [changed];
  let receiver = stations[target]?.id;
  if (target === NEW) {
    const opened = newStation(stations);
    receiver = opened.id;
    const allowed = line.allowed.find(([tied]) => tied === task)?.[1].slice(0, 3) ?? [];
    const places = [home + 1, home, ...allowed.map((position) => position - 1), stations.length];
    const station = withTask(line, opened, task, wasBack);
    drafts = places.map((place) => [...changed.slice(0, place), station, ...changed.slice(place)]);
  } else {
    if (other !== null) {
      changed[home] = withTask(line, changed[home], other, wasBack);
      changed[target] = without(changed[target], other);
    }
    changed[target] = withTask(line, changed[target], task, wasBack);
  }
  const moved = other === null ? [task] : [task, other];
  let best = null;
  for (const draft of drafts) {
    const manned = draft.filter((station) => station.front.length + station.back.length);
    const formed = formLine(line, manned, new Set(stations));
    for (const choice of formed ? [formed] : onEitherLeg(line, manned, moved)) {
      const found = faultsOf(line, choice);
      const breaks = newFaults(found, faults);
      const harm = breaks.length * choice.length + choice.filter((_, place) => crosses(choice, place)).length;
      if (best === null || harm < best.harm)
        best = { stations: choice, faults: found, breaks, receiver, harm };
    }
  }
  return { ...best, stations: renumbered(line, best.stations, stations) };
}

/** The line in which `task` has the place of `other` in their operator's order of work, and its leg. */
export function tryReorder(line, stations, faults, { task, target, other }) {
  const tasks = tasksOf(stations[target]);
  const rest = without(stations[target], task);
  const leg = rest.front.includes(other) ? "front" : "back";
  const step = rest[leg].indexOf(other) + (tasks.indexOf(task) < tasks.indexOf(other) ? 1 : 0);
  const changed = stations.with(target, { ...rest, [leg]: rest[leg].toSpliced(step, 0, task) });
  const found = faultsOf(line, changed);
  return { stations: changed, faults: found, breaks: newFaults(found, faults), receiver: rest.id };
}

/** An operator who has no tasks yet. */
export function newStation(stations) {
  const id = Math.max(...stations.map((station) => station.id)) + 1;
  return { id, name: freeName(stations), front: [], back: [], headCount: stations[0].headCount ? 1 : 0 };
}

function without(station, task) {
  const rest = (side) => side.filter((other) => other !== task);
  return { ...station, front: rest(station.front), back: rest(station.back) };
}

/** On a leg that the operator works on already: that of a linked task, next to it, or else the task's own. */
function withTask(line, station, task, wasBack) {
  const linked = (side) =>
    side.some((other) => line.before[task].includes(other) || line.after[task].includes(other));
  const weight = (side, own) => (linked(side) ? 4 : 0) + (side.length ? 2 : 0) + (own ? 1 : 0);
  const leg = weight(station.back, wasBack) > weight(station.front, !wasBack) ? "back" : "front";
  const tasks = station[leg];
  const afterPredecessor = tasks.findLastIndex((other) => line.before[task].includes(other)) + 1;
  const beforeSuccessor = tasks.findIndex((other) => line.after[task].includes(other));
  const step = afterPredecessor || (beforeSuccessor < 0 ? tasks.length : beforeSuccessor);
  return { ...station, [leg]: tasks.toSpliced(step, 0, task) };
}

/** As listed, since the order of work is the planner's, but with predecessors first. */
function inWorkOrder(line, tasks) {
  const here = new Set(tasks);
  const order = [];
  const add = (task) => {
    if (!here.delete(task)) return;
    line.before[task].forEach(add);
    order.push(task);
  };
  tasks.forEach(add);
  return order;
}

/**
 * The stations in an order that precedence allows, or null if there is none. They are peeled off from the
 * mouth: always the first whose tasks can each be done before, or after, all the work that remains.
 */
function formLine(line, stations, untouched) {
  const at = stationOfEach(line, stations);
  const stuck = stations.map((station) => station.front.length + station.back.length);
  const leg = (waitsFor, frees) => ({
    frees,
    waiting: Int32Array.from(waitsFor, (tasks) => tasks.length),
    open: new Uint8Array(at.length),
  });
  const [front, back] = [leg(line.before, line.after), leg(line.after, line.before)];
  const legs = line.straight ? [front] : [front, back];
  const open = (side, task) => {
    if (!front.open[task] && !back.open[task]) stuck[at[task]]--;
    side.open[task] = 1;
    for (const next of side.frees[task]) if (at[next] === at[task] && !--side.waiting[next]) open(side, next);
  };
  for (const side of legs) {
    for (let task = 0; task < at.length; task++)
      if (!side.waiting[task] && !side.open[task]) open(side, task);
  }
  const remaining = new Set(stations.keys());
  const formed = [];
  while (remaining.size) {
    let place = null;
    for (const candidate of remaining) {
      if (stuck[candidate]) continue;
      place = candidate;
      break;
    }
    if (place === null) return null;
    remaining.delete(place);
    const station = stations[place];
    const onBack = remaining.size ? exitLeg(line, station, front.open, back.open) : new Set();
    const same = onBack.size === station.back.length && station.back.every((task) => onBack.has(task));
    formed.push(same && untouched.has(station) ? station : ordered(line, split(station, onBack)));
    for (const side of legs) {
      for (const task of tasksOf(station)) {
        for (const next of side.frees[task])
          if (remaining.has(at[next]) && !--side.waiting[next]) open(side, next);
      }
    }
  }
  return formed;
}

function split(station, onBack) {
  const tasks = tasksOf(station);
  return {
    ...station,
    front: tasks.filter((task) => !onBack.has(task)),
    back: tasks.filter((task) => onBack.has(task)),
  };
}

function ordered(line, station) {
  return { ...station, front: inWorkOrder(line, station.front), back: inWorkOrder(line, station.back) };
}

/** The tasks for the exit leg. One leg is best: it needs no walk, and has the lowest peak. */
function exitLeg(line, station, fitsFront, fitsBack) {
  const tasks = tasksOf(station);
  const [allFront, allBack] = [fitsFront, fitsBack].map((fits) => tasks.every((task) => fits[task]));
  if (allBack && !(allFront && station.front.length)) return new Set(tasks);
  if (allFront) return new Set();
  const free = tasks.filter((task) => fitsFront[task] && fitsBack[task]);
  const withFollowers = (chosen) => {
    const onBack = new Set([...tasks.filter((task) => !fitsFront[task]), ...chosen]);
    for (const task of onBack) for (const next of line.after[task]) if (free.includes(next)) onBack.add(next);
    return onBack;
  };
  const usual = withFollowers(free.filter((task) => station.back.includes(task)));
  if (line.peakCapacity === null || free.length > MOST_FREE_TASKS) return usual;
  const limit = limitsOf(line, station)[1] - line.walk;
  const fits = (onBack) => peakWork(line, split(station, onBack)) <= limit;
  if (fits(usual)) return usual;
  for (let bits = 0; bits < 2 ** free.length; bits++) {
    const onBack = withFollowers(free.filter((_, bit) => bits & (1 << bit)));
    if (fits(onBack)) return onBack;
  }
  return usual;
}

/** Where no U is possible, only the moved tasks change legs, so that the fault is laid at their door. */
function* onEitherLeg(line, stations, moved) {
  for (let bits = 0; bits < (line.straight ? 1 : 2 ** moved.length); bits++) {
    const toBack = moved.filter((_, bit) => bits & (1 << bit));
    yield stations.map((station, place) => {
      const atBend = place === stations.length - 1;
      if (!tasksOf(station).some((task) => moved.includes(task)) && !(atBend && station.back.length))
        return station;
      const staying = station.back.filter((task) => !moved.includes(task));
      return ordered(line, split(station, new Set(atBend ? [] : [...staying, ...toBack])));
    });
  }
}

// Names, as in model/naming.py.

export const isNumbered = (name) => /^\d+(–\d+)?$/.test(name);

export function flowOrder(stations) {
  const goingIn = (place) => stations[place].front.length || !stations[place].back.length;
  const places = [...stations.keys()];
  return [...places.filter(goingIn), ...places.filter((place) => !goingIn(place)).reverse()];
}

/** As `fresh_label` in model/moves.py: 3 after 1 and 2, OP30 after OP10 and OP20, or else a number. */
export function freeName(stations) {
  const parts = stations.map(({ name }) => /^(\D*)(\d{1,9})$/.exec(name.replace(/^\d+–/, "")));
  if (parts.every((part) => part && part[1] === parts[0][1])) {
    const numbers = parts.map((part) => Number(part[2]));
    const step = [10, 5, 1].find((size) => numbers.every((number) => number % size === 0));
    const digits = Math.min(...parts.map((part) => part[2].length));
    return parts[0][1] + String(Math.max(...numbers) + step).padStart(digits, "0");
  }
  let number = stations.length + 1;
  while (stations.some(({ name }) => name === `${number}`)) number++;
  return `${number}`;
}

/** Operators keep their numbers, unless a shared task has taken some of them to another station. */
export function renumbered(line, stations, earlier) {
  const isTrue = (station) => {
    const [first, last = first] = station.name.split("–").map(Number);
    return isNumbered(station.name) && last - first + 1 === weigh(line, station).operators;
  };
  if (earlier[0].headCount || stations.every(isTrue) || !earlier.every(isTrue)) return stations;
  const renamed = [];
  let met = 0;
  for (const place of flowOrder(stations)) {
    const first = met + 1;
    met += weigh(line, stations[place]).operators;
    renamed[place] = { ...stations[place], name: first === met ? `${met}` : `${first}–${met}` };
  }
  return renamed;
}
