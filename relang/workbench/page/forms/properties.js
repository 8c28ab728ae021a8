// The fields of the selection: its name, its kind, its law and its other numbers.

import { act } from "../core/refresh.js";
import { onLink } from "./actions.js";
import { ARROWS } from "./building.js";
import { choiceField, section, textField } from "./fields.js";
import { lawForm } from "./law.js";
import { BLOCKS, COUNTS, GATES, title } from "./words.js";

const OPTIONS = { standby: ["need"], spare: ["need"], ever: ["from", "until"] };

// `find` gives the values as they are when the action's turn comes.
export function valueFields(values, find, id, titles = []) {
  return values.map(({ title: own, text, help, choices }, index) => {
    const commit = (value) => act((now) => ({ do: "set_value", at: find(now)[index].at, value }), { id });
    const words = titles[index] ?? own;
    if (!choices?.includes(text)) return textField(words, text, commit, { help });
    return choiceField(words, Object.fromEntries(choices.map((choice) => [choice, choice])), text, commit);
  });
}

function logicFields(thing, id) {
  const choices = { gate: GATES, block: BLOCKS }[thing.kind];
  if (!thing.logic || !choices || (thing.operator && !choices[thing.operator])) return [];
  const change = (fields) => act((now) => ({ logic: now.thing.logic, ...fields }), { id });
  const count = Math.min(2, thing.inputs || 2);
  const setOperator = (operator) => change({ do: "set_operator", operator, count, most: count });
  return [
    choiceField(
      "Kind",
      thing.operator ? choices : { "": "Same as its input", ...choices },
      thing.operator ?? "",
      setOperator,
    ),
    ...valueFields(thing.counts, (now) => now.thing.counts, id, COUNTS[thing.operator]),
    ...(OPTIONS[thing.operator] ?? []).map((name) =>
      textField(title(name), thing.options[name], (value) => change({ do: "set_option", name, value }), {
        placeholder: name === "need" ? "1" : "as in 10 h",
      }),
    ),
  ];
}

export function propertySections({ spot: { id }, thing }) {
  const change = (fields) => act((now) => ({ declared: now.thing.declared, ...fields }), { id });
  const direction = (arrow) => act(onLink("change_link", { arrow }), { id });
  return [
    section(
      null,
      thing.declared && textField("Name", thing.word, (name) => change({ do: "rename", name })),
      thing.declared &&
        thing.kind !== "junction" &&
        textField("Label", thing.label, (label) => change({ do: "set_label", label })),
      thing.tail && !thing.connecting && choiceField("Direction", ARROWS, thing.twoWay ? "--" : "->", direction),
      logicFields(thing, id),
    ),
    section(null, thing.law && lawForm(thing.law, (law) => change({ do: "set_law", law }))),
    section(
      null,
      valueFields(thing.values, (now) => now.thing.values, id),
    ),
  ];
}
