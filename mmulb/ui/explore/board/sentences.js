// What the board says. All of it is set as text, never as markup.

import { crosses, tasksOf, weigh } from "./faults.js";
import { isNumbered } from "./moves.js";

export const BY_TOUCH = globalThis.matchMedia?.("(pointer: coarse)").matches;
const formats = []; // by decimals: making one is slow

/** Python rounds the binary value, as toFixed does, but an exact half to the even digit. */
function fixed(value, decimals) {
  formats[decimals] ??= new Intl.NumberFormat("en-US", {
    maximumFractionDigits: decimals,
    roundingMode: "halfEven",
  });
  return formats[decimals].format(
    Number.isInteger(value * 2 ** (decimals + 1)) ? value : Number(value.toFixed(decimals)),
  );
}

/** As `figure` in model/numbers.py, where a tie goes up. */
export function figure(value) {
  const size = value ? Math.floor(Math.log10(Math.abs(value))) : 0;
  return fixed(value * (1 + 1e-15), size >= 3 ? 0 : Math.min(20, Math.max(1, 2 - size)));
}

export const percent = (share) => `${fixed(share * 100, 0)}%`;
/** As `load_share` in plots/floor_look.py. */
export const loadShare = (line, load) =>
  line.takt ? `${percent(load / line.takt)} of takt` : percent(load / line.cycle);
export const timeFigure = ({ tick: [above, below] }, ticks) => figure((ticks * above) / below);
export const timeText = (line, ticks) => `${timeFigure(line, ticks)} ${line.unit}`.trim();
export const taskText = (line, task) =>
  line.names[task] ? `${line.ids[task]} (${line.names[task]})` : line.ids[task];
export const counted = (many, noun) => `${fixed(many, 0)} ${noun}${many === 1 ? "" : "s"}`;
export const titleOf = ({ name }) =>
  isNumbered(name) ? `Operator${name.includes("–") ? "s" : ""} ${name}` : name;

/** A fault in a few words for its column, and in a sentence. `carried` is the task being moved, if any. */
function faultWords(line, stations, fault, carried = null) {
  const station = stations[fault.places[0]];
  const who = tasksOf(station).includes(carried) ? "" : `${titleOf(station)}: `;
  const [first, second] = fault.tasks;
  const listed = fault.tasks.map((task) => taskText(line, task)).join(", ");
  const others = fault.tasks
    .filter((task) => task !== carried)
    .map((task) => line.ids[task])
    .join(", ");
  const { kinds } = weigh(line, station);
  const over = timeText(line, fault.size);
  switch (fault.rule) {
    case "cycle_time":
      return [`${over} over`, `${who}${over} over the cycle time.`];
    case "peak_limit":
      return ["Peak too high", `${who}${over} over the peak limit.`];
    case "precedence": {
      const blame =
        carried === first ? `Too late for ${others}` : carried === second ? `Needs ${others} first` : null;
      return [
        blame ?? "Out of order",
        `Task ${taskText(line, first)} must be done before ${taskText(line, second)}.`,
      ];
    }
    case "together":
      return [
        `Keep ${carried === null ? "together:" : "with"} ${others}`,
        `These tasks must stay together: ${listed}.`,
      ];
    case "single_equipment": {
      const kind = line.equipment[first];
      return [`Only one ${kind}`, `There is only one ${kind}, so these tasks must stay together: ${listed}.`];
    }
    case "benches":
      return second === undefined
        ? ["Loops cross", `Task ${listed} is out of the order of the benches.`]
        : ["Splits a bench", `One operator must work the whole bench: ${listed}.`];
    case "apart":
      return [
        `Keep ${carried === null ? "apart:" : "from"} ${others}`,
        `These tasks must be kept apart: ${listed}.`,
      ];
    case "allowed_stations": {
      const position = `position ${fault.places[0] + 1} from the entrance`;
      return [`${line.ids[first]} not allowed there`, `Task ${listed} is not allowed at ${position}.`];
    }
    case "max_equipment":
      return [
        `${kinds.length} kinds of equipment`,
        `${who}${kinds.length} kinds of equipment (${kinds.join(", ")}), over the limit of ${line.maxEquipment}.`,
      ];
    case "machine_time":
      return ["Machine too slow", `The machine of task ${listed} cannot keep up.`];
    case "layout":
      return ["No exit leg", `${who}A straight line has no exit leg.`];
    default:
      return ["No tasks", `${who}No tasks.`];
  }
}

/** The first fault of each kind in brief, and the first few in full. */
export function faultsText(line, stations, faults, carried = null) {
  const kinds = faults
    .filter((fault, index) => index === 0 || faults[index - 1].rule !== fault.rule)
    .slice(0, 3);
  const brief = new Map(
    kinds.reverse().map((fault) => [fault.rule, faultWords(line, stations, fault, carried)[0]]),
  );
  const full = faults.slice(0, 3).map((fault) => faultWords(line, stations, fault, carried)[1]);
  if (faults.length > 3) full.push(`And ${faults.length - 3} more.`);
  return { brief: [...brief.values()].reverse().join(" · "), full: full.join(" ") };
}

/** What a move does to the line beyond its two loads. */
export function sideEffects(before, after) {
  const crossing = (stations) => stations.filter((_, place) => crosses(stations, place));
  const crossed = new Set(crossing(before).map((station) => station.id));
  const among = (stations, others) => {
    const ids = new Set(others.map((station) => station.id));
    return stations.filter((station) => ids.has(station.id));
  };
  const [was, now] = [among(before, after), among(after, before)];
  const walkers = crossing(after).filter((station) => !crossed.has(station.id));
  return [
    ...before.filter((station) => !was.includes(station)).map((station) => `That frees ${titleOf(station)}.`),
    ...walkers.slice(0, 3).map((station) => `${titleOf(station)} must cross the U.`),
    ...(was.some((station, place) => station.id !== now[place].id)
      ? ["Operators change places on the line."]
      : []),
  ].join(" ");
}
