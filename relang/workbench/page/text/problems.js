// The errors and warnings, listed under the text.

import { byId, element, prose } from "../core/dom.js";
import { on, state } from "../core/state.js";
import { goTo } from "./editor.js";

const MOST = 100;

function row({ severity, place, message, hint, code, at }) {
  const words = [
    element("span", { class: "place" }, place),
    ...prose(message),
    hint && element("span", { class: "hint" }, prose(hint)),
  ];
  return element("li", { class: severity }, element("button", { title: code, onclick: () => at && goTo(at) }, words));
}

on("view", () => {
  const sorted = state.diagnostics.toSorted((a, b) => a.severity.localeCompare(b.severity));
  byId("problems").replaceChildren(...sorted.slice(0, MOST).map(row));
});
