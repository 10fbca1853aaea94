// The definitions of model/balance.py once more, in the same whole ticks, so that a move is judged at once.
// Tasks are indices into the line's lists. A station is {id, name, front, back, headCount}, and is never changed.
// Its `headCount` is 0 unless it is a fact, as on today's line.

import { loopTicks, outOfPlace } from "./benches.js";

export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
export const tasksOf = (station) => [...station.front, ...station.back];

/** The line as the server describes it, with its links in both directions. */
export function readLine(described) {
  const after = described.before.map(() => []);
  for (const [task, earlier] of described.before.entries()) {
    for (const first of earlier) after[first].push(task);
  }
  return { ...described, after, weighed: new WeakMap() };
}

export function stationOfEach(line, stations) {
  const at = new Int32Array(line.ids.length);
  stations.forEach((station, place) => {
    for (const task of station.front) at[task] = place;
    for (const task of station.back) at[task] = place;
  });
  return at;
}

export function peakWork(line, { front, back }) {
  const heaviest = (side) =>
    Math.max(...line.demanded.map((model) => sum(side.map((task) => line.byModel[task][model]))));
  return heaviest(front) + heaviest(back);
}

export function weigh(line, station) {
  if (!line.weighed.has(station)) {
    const tasks = tasksOf(station);
    line.weighed.set(station, {
      work: sum(tasks.map((task) => line.mean[task])),
      peak: line.peakCapacity === null ? 0 : peakWork(line, station),
      operators: station.headCount || 1 + sum(tasks.map((task) => line.helpers[task])),
      loop: line.cell?.spots ? loopTicks(line.cell, tasks) : 0,
      kinds: [...new Set(tasks.map((task) => line.equipment[task]).filter(Boolean))],
    });
  }
  return line.weighed.get(station);
}

/** The last station is the bend, where nobody has to cross. */
export const crosses = (stations, place) =>
  place < stations.length - 1 && stations[place].front.length > 0 && stations[place].back.length > 0;
export const walkAt = (line, stations, place) =>
  weigh(line, stations[place]).loop + (crosses(stations, place) ? line.walk : 0);
export const loadAt = (line, stations, place) =>
  weigh(line, stations[place]).work + walkAt(line, stations, place);

/** Each fault is {rule, key, places, tasks, size}. Its key outlasts a move, and its size says how bad it is. */
export function faultsOf(line, stations) {
  return [...stationFaults(line, stations), ...taskFaults(line, stations)];
}

/** The most ticks in the load of a station, and in its peak load. */
export function limitsOf(line, station) {
  const { operators } = weigh(line, station);
  if (!station.headCount) return [operators * line.capacity, operators * line.peakCapacity];
  // The ticks were not chosen to divide the cycle time for these operators.
  return [1, line.peakLimit].map((cycles) => Math.floor(operators * cycles * line.cycle * (1 + 1e-15)));
}

function* stationFaults(line, stations) {
  for (const [place, station] of stations.entries()) {
    const { work, peak, operators, kinds } = weigh(line, station);
    const walk = walkAt(line, stations, place);
    const [mostLoad, mostPeak] = limitsOf(line, station);
    const excess = {
      empty: station.front.length + station.back.length ? 0 : 1,
      cycle_time: (work + walk - mostLoad) / operators,
      peak_limit: line.peakCapacity === null ? 0 : (peak + walk - mostPeak) / operators,
      layout: line.straight ? station.back.length : 0,
      max_equipment: line.maxEquipment === null ? 0 : kinds.length - line.maxEquipment,
    };
    for (const rule in excess) {
      if (excess[rule] > 0)
        yield { rule, key: `${rule} ${station.id}`, places: [place], tasks: [], size: excess[rule] };
    }
  }
}

function* taskFaults(line, stations) {
  const at = stationOfEach(line, stations);
  const placesOf = (tasks) => [...new Set(tasks.map((task) => at[task]))].sort((a, b) => a - b);
  const fault = (rule, which, tasks, size = 1) => ({
    rule,
    key: `${rule} ${which}`,
    places: placesOf(tasks),
    tasks,
    size,
  });

  const step = new Int32Array(at.length);
  const path = [
    ...stations.flatMap(({ front }) => front),
    ...stations.toReversed().flatMap(({ back }) => back),
  ];
  for (const [place, task] of path.entries()) step[task] = place;
  for (let task = 0; task < at.length; task++) {
    for (const first of line.before[task]) {
      if (step[first] > step[task]) yield fault("precedence", [first, task], [first, task]);
    }
  }
  const bundles = {
    together: line.together,
    single_equipment: line.singleEquipment,
    benches: line.cell?.benches ?? [],
  };
  for (const [rule, groups] of Object.entries(bundles)) {
    for (const [which, group] of groups.entries()) {
      const spread = placesOf(group).length - 1;
      if (spread > 0) yield fault(rule, which, group, spread);
    }
  }
  for (const task of line.cell ? outOfPlace(line.cell, path) : [])
    yield fault("benches", `order ${task}`, [task]);
  for (const [which, group] of line.apart.entries()) {
    const clash = group.filter((task) => group.some((other) => other !== task && at[other] === at[task]));
    if (clash.length) yield fault("apart", which, clash, clash.length);
  }
  for (const [task, positions] of line.allowed) {
    if (!positions.includes(at[task] + 1)) yield fault("allowed_stations", task, [task]);
  }
  for (const task of line.slowMachines) yield fault("machine_time", task, [task]);
}

/** The faults that are new, or worse than they were. */
export function newFaults(faults, earlier) {
  const sizes = new Map(earlier.map((fault) => [fault.key, fault.size]));
  return faults.filter((fault) => fault.size > (sizes.get(fault.key) ?? 0));
}
