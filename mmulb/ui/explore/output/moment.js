// What the line looks like at one moment, read from the simulation's times. Nothing is simulated here.
// Pieces are numbered as they are launched, so those that the line starts with have negative numbers.

/** How many of these ascending times are no later than `now`. */
function passed(times, now) {
  let low = 0;
  for (let high = times.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (times[middle] <= now) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function filmLength(film) {
  return Math.min(...film.places.map((place) => place.began.at(-1)));
}

export function momentOf(film, now) {
  const { places } = film;
  const left = places.map((place) => passed(place.left, now));
  const finished = places.map((place) => passed(place.finished, now));
  // A place holds its next piece as soon as that has left the place before, or lies in the rack.
  const entered = left.map((gone, p) => (p ? Math.min(gone, left[p - 1] + places[p - 1].spare) : gone) + 1);
  const pieces = places.flatMap((place, p) => {
    const oldest = left[p] - place.lag - place.machines;
    const newest = entered[p] - 1 - place.lag;
    const inHand = entered[p] === left[p] ? null : finished[p] > left[p] ? oldest : newest;
    const found = [];
    let shelf = 0;
    for (let id = oldest; id <= newest; id++)
      found.push({ id, place: p, shelf: id === inHand ? 0 : ++shelf, isFinished: finished[p] > left[p] });
    const next = places[p + 1];
    for (let id = next ? entered[p + 1] - next.lag : oldest, slot = 0; id < oldest; id++)
      found.push({ id, place: p, slot: slot++ });
    return found;
  });
  const operators = film.operators.map((operator) => doing(places, operator.places, left, finished, now));
  return { pieces, operators, made: left.at(-1) };
}

/** `done` is the share of the present work or walk that is behind the operator. */
function doing(places, [front, back = front], left, finished, now) {
  const [at, from] = finished[front] > finished[back] ? [back, front] : [front, back];
  const place = places[at];
  const cycle = finished[at];
  if (place.began[cycle] <= now) {
    const end = place.finished[cycle];
    const start = place.manual ? end - place.manual[cycle] : place.began[cycle];
    if (now < start) return { at, activity: "machine" };
    return { at, activity: "working", done: (now - start) / (end - start) };
  }
  const walked = (now - places[from].finished[finished[from] - 1]) / place.walk;
  if (walked < 1) return { at, from, activity: "walking", done: walked };
  return { at, activity: left[at] < cycle ? "blocked" : "starved" };
}
