// The form of the model as a whole, shown while nothing is selected: its parameters and its requirements.

import { button, element } from "../core/dom.js";
import { act, attempt } from "../core/refresh.js";
import { select, spots, state } from "../core/state.js";
import { showDialog } from "./dialog.js";
import { choiceField, section, textField } from "./fields.js";
import { valueFields } from "./properties.js";
import { describe } from "./words.js";

const CLAIMS = {
  probability: "Failure probability at most",
  reliability: "Reliability at least",
  availability: "Availability at least",
  mttf: "MTTF at least",
  pfd_avg: "PFDavg at most",
  sil: "SIL at least",
};

function askRequirement() {
  const subjects = new Map(state.view.names.toReversed().map((each) => [each.name, describe(each)]));
  const fields = {
    name: choiceField("Of", subjects, state.view.top ?? undefined),
    query: choiceField("Claim", CLAIMS),
    value: textField("Limit", "", null, { placeholder: "as in 1e-3, 99 % or 5 y" }),
    label: textField("Label", "", null, { placeholder: "optional" }),
  };
  const read = () => Object.fromEntries(Object.entries(fields).map(([key, field]) => [key, field.read()]));
  const onConfirm = () => attempt(() => ({ do: "add_requirement", ...read() }));
  showDialog({ title: "Add a requirement", content: Object.values(fields), confirm: "Add", onConfirm });
}

function requirementRow({ text }, index) {
  const remove = () => act(() => ({ do: "remove_requirement", at: state.view.model.requirements[index].at }));
  return element(
    "div",
    { class: "row" },
    element("code", {}, text),
    button("", remove, { symbol: "delete", class: "quiet", "aria-label": `Delete ${text}` }),
  );
}

export function modelSections() {
  const { model, picture } = state.view;
  const advice = picture
    ? "Click anything in the picture, or in the text, to change it or to build on it."
    : "Choose how to begin.";
  return [
    element("header", {}, element("p", { class: "eyebrow" }, "Model"), element("h2", {}, state.file.name)),
    section(
      null,
      element("p", { class: "help" }, advice),
      picture && button("Select the diagram", () => select(spots()[0].id, "keys")),
    ),
    section(
      "Parameters",
      valueFields(model.values, () => state.view.model.values, null),
    ),
    section(
      "Requirements",
      model.requirements.map(requirementRow),
      picture && button("Add a requirement", askRequirement, { symbol: "plus" }),
    ),
  ];
}
