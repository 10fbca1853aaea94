// Fixed benches, as in model/stretches.py and model/loops.py. Only who works each bench can change.
// `line.cell` is {benches, spots, centimetre}: each bench's tasks, and with measures each task's [x, y].

const NOISE_IN_CENTIMETRES = 1e-6;

/** The ticks to walk from task to task and back to the first. */
export function loopTicks({ spots, centimetre }, tasks) {
  let centimetres = 0;
  for (const [step, task] of tasks.entries()) {
    const [[x, y], [fromX, fromY]] = [spots[task], spots[tasks.at(step - 1)]];
    const [across, along] = [x - fromX, y - fromY];
    centimetres += Math.ceil(100 * Math.sqrt(across * across + along * along) - NOISE_IN_CENTIMETRES);
  }
  return centimetres * centimetre;
}

/**
 * The runs of benches that could go with a task to the station `target`, the likeliest first. A run reaches
 * from the task's bench to an end of its stretch, where the hand-over point then is. `owners` has each
 * bench's station.
 */
export function runsToHandOver(owners, bench, target) {
  const runs = [-1, 1].map((direction) => {
    const benches = [];
    let beyond = bench;
    for (; owners[beyond] === owners[bench]; beyond += direction) benches.push(beyond);
    return { benches: benches.sort((a, b) => a - b), meetsTarget: owners[beyond] === target };
  });
  runs.sort((a, b) => a.benches.length - b.benches.length);
  const meeting = runs.filter((run) => run.meetsTarget);
  return meeting.length ? meeting.map((run) => run.benches) : [...runs.map((run) => run.benches), [bench]];
}

/** The stations that work a bench, from the entrance. Null if two of their loops cross. */
export function nestedOrder(owners, isStraight) {
  const order = [];
  let [start, end] = [0, owners.length];
  while (start < end) {
    const outermost = isStraight ? [owners[start]] : [owners[start], owners[end - 1]].sort((a, b) => a - b);
    const peeled = outermost.map((station) => {
      let [first, last] = [start, end];
      while (first < last && owners[first] === station) first++;
      while (!isStraight && first < last && owners[last - 1] === station) last--;
      return { station, first, last };
    });
    const next = peeled.find(({ station, first, last }) => !owners.slice(first, last).includes(station));
    if (!next) return null;
    order.push(next.station);
    [start, end] = [next.first, next.last];
  }
  return order;
}

/** The {front, back} of each station in `order`. The fronts reach to the last bench of the innermost. */
export function legsOn(line, owners, order) {
  const turn = line.straight ? owners.length : owners.lastIndexOf(order.at(-1));
  const legs = new Map(order.map((station) => [station, { front: [], back: [] }]));
  for (const [bench, tasks] of line.cell.benches.entries()) {
    legs.get(owners[bench])[bench <= turn ? "front" : "back"].push(...tasks);
  }
  return [...legs.values()];
}

/** The fewest tasks of `path` that are not in the order of the benches, as in model/precedence.py. */
export function outOfPlace({ benches }, path) {
  const stepOf = new Map(benches.flat().map((task, step) => [task, step]));
  const ends = []; // for each length, the lowest step at which a rising run of that length ends
  const lengths = path.map((task) => {
    const length = ends.findLastIndex((step) => step < stepOf.get(task)) + 1;
    ends[length] = stepOf.get(task);
    return length + 1;
  });
  const moved = [];
  let wanted = ends.length;
  for (let place = path.length - 1; place >= 0; place--) {
    if (lengths[place] === wanted) wanted--;
    else moved.unshift(path[place]);
  }
  return moved;
}
