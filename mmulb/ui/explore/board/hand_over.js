// A move on a line with fixed benches: it shifts a hand-over point, and nothing changes its place.

import { legsOn, nestedOrder, runsToHandOver } from "./benches.js";
import { faultsOf, newFaults, stationOfEach } from "./faults.js";
import { NEW, newStation, renumbered } from "./moves.js";

/**
 * As `tryMove`, with the tasks that go along as `moved`. Null if the operators' loops would cross, or if a
 * new operator would only take another's place.
 */
export function tryHandOver(line, stations, faults, { task, target }) {
  const { benches } = line.cell;
  const at = stationOfEach(line, stations);
  const owners = benches.map(([first]) => at[first]);
  const bench = benches.findIndex((tasks) => tasks.includes(task));
  const all = target === NEW ? [...stations, newStation(stations)] : stations;
  const receiver = target === NEW ? stations.length : target;
  // Where the loops cross already, as today's may, any move is allowed: it may be a step to mending that.
  const crossAlready = nestedOrder(owners, line.straight) === null;
  for (const run of runsToHandOver(owners, bench, receiver)) {
    const handed = owners.map((owner, place) => (run.includes(place) ? receiver : owner));
    const working = [...all.keys()].filter((place) => handed.includes(place));
    const order = nestedOrder(handed, line.straight) ?? (crossAlready ? working : null);
    if (order === null || (target === NEW && !handed.includes(owners[bench]))) continue;
    const changed = legsOn(line, handed, order).map((legs, place) => ({ ...all[order[place]], ...legs }));
    const found = faultsOf(line, changed);
    return {
      stations: renumbered(line, changed, stations),
      faults: found,
      breaks: newFaults(found, faults),
      receiver: all[receiver].id,
      moved: run.flatMap((place) => benches[place]),
    };
  }
  return null;
}
