// The small forms that give a task new times, or split it in two.

import { element } from "../../common/dom.js";
import { taskText, timeText } from "./sentences.js";

/** A time in the line's unit, without the noise of binary fractions. */
function plainTime({ tick: [above, below] }, ticks) {
  return Number(((ticks * above) / below).toPrecision(12));
}

const numberInput = (value) =>
  element("input", { type: "number", min: 0, step: "any", required: true, value });
const textInput = (value) => element("input", { type: "text", value });
const labelled = (words, input) => element("label", {}, element("span", {}, words), input);
const withUnit = (line, words) => (line.unit ? `${words} (${line.unit})` : words);

/** The dialog in which a task is retimed or split. */
export class TaskForm {
  constructor(dialog) {
    this.dialog = dialog;
    // Streamlit cannot see that these are text fields, and has keys of its own.
    dialog.onkeydown = (event) => event.stopPropagation();
  }

  get isOpen() {
    return this.dialog.open;
  }

  /** Ask for each model's time. `done` gets the change for the server, or null. */
  retime(line, task, done) {
    const times = line.byModel[task].map((ticks) => plainTime(line, ticks));
    const inputs = times.map(numberInput);
    const names = line.models.length > 1 ? line.models : ["Time"];
    const fields = inputs.map((input, model) => labelled(withUnit(line, names[model]), input));
    this.open(`Retime task ${taskText(line, task)}`, fields, "Retime", done, () => {
      const typed = inputs.map((input, model) => [model, input.valueAsNumber]);
      const changed = typed.filter(([model, time]) => time !== times[model]);
      return changed.length ? { kind: "retime", task, times: changed } : null;
    });
  }

  /** Ask for the time of the first part, and for the names of both. */
  split(line, task, done) {
    const whole = plainTime(line, line.mean[task]);
    const first = numberInput(Number((whole / 2).toPrecision(2)));
    first.oninput = () => {
      const isPart = first.valueAsNumber > 0 && first.valueAsNumber < whole;
      first.setCustomValidity(isPart ? "" : `Give a time between 0 and ${timeText(line, line.mean[task])}.`);
    };
    first.oninput();
    const names = [1, 2].map((part) => textInput(line.names[task] && `${line.names[task]}, part ${part}`));
    const fields = [
      labelled(`Time of the first part, out of ${timeText(line, line.mean[task])}`, first),
      labelled("Name of the first part", names[0]),
      labelled("Name of the second part", names[1]),
    ];
    if (line.models.length > 1)
      fields.push(element("p", {}, "Each model's time is split in the same ratio."));
    this.open(`Split task ${taskText(line, task)}`, fields, "Split", done, () => ({
      kind: "split",
      task,
      first: first.valueAsNumber,
      names: names.map((input) => input.value),
    }));
  }

  open(title, fields, action, done, readChange) {
    const { dialog } = this;
    let change = null;
    const cancel = element("button", { type: "button", onclick: () => dialog.close() }, "Cancel");
    const buttons = element("div", { className: "buttons" }, element("button", {}, action), cancel);
    const onsubmit = () => {
      change = readChange();
    };
    dialog.replaceChildren(
      element("form", { method: "dialog", onsubmit }, element("b", {}, title), ...fields, buttons),
    );
    dialog.ariaLabel = title;
    dialog.onclose = () => done(change);
    dialog.showModal();
    dialog.querySelector("input").select();
  }
}
