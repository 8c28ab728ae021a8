// The picture as the server drew it, with the spots that can be picked laid over it.

import { byId, shape } from "../core/dom.js";
import { context, on, select, spots, state, thingOf } from "../core/state.js";
import { describe } from "../forms/words.js";
import { bringIntoView, hold, resize } from "./viewport.js";

const [canvas, drawing, layer] = [byId("canvas"), byId("drawing"), byId("spots")];
const nodes = new Map(); // by the spot's id
let subject;

export const nodeOf = (id) => nodes.get(id);

function paint() {
  const picture = state.view?.picture;
  const before = nodeOf(state.selected)?.getBoundingClientRect();
  nodes.clear();
  drawing.innerHTML = picture?.svg ?? ""; // relang's own SVG, in which all text is escaped
  layer.replaceChildren(...spots().flatMap(spotNodes));
  if (!picture) return;
  layer.setAttribute("width", picture.size[0]);
  layer.setAttribute("height", picture.size[1]);
  const root = picture.style === "tree" ? nodeOf(spots()[0].id).getBBox() : { x: 0, width: 0 };
  resize(picture.size, root.x + root.width / 2, picture.subject !== subject);
  if (before && picture.subject === subject && nodeOf(state.selected)) hold(before, nodeOf(state.selected));
  subject = picture.subject;
  shade();
}

function spotNodes(spot) {
  const thing = thingOf(spot);
  const within = ({ at, severity }) => severity === "unfinished" && at && thing.logic && at[0] >= thing.logic[0] && at[0] < thing.logic[1];
  const isUnfinished = thing.kind !== "network" && state.diagnostics.some(within) && (thing.inputs === 0 || thing.counts.length > 0);
  const classes = ["spot", spot.line && "line", isUnfinished && "unfinished"];
  const attributes = { d: spot.outline, class: classes.filter(Boolean).join(" "), "data-id": spot.id, "data-name": thing.name };
  nodes.set(spot.id, shape("path", attributes, shape("title", {}, describe(thing))));
  const symbol = spot.symbol ? [shape("path", { d: spot.symbol, class: "symbol", "data-id": spot.id })] : [];
  return [nodeOf(spot.id), ...symbol];
}

function showReadings() {
  const figures = state.answers.readings?.figures ?? {};
  for (const text of drawing.querySelectorAll("[data-reading]")) {
    const [letter, place] = text.dataset.reading.split(" ");
    text.dataset.letter ??= text.textContent[0];
    const [failed, working, frequency] = figures[place] ?? [];
    text.textContent = frequency ? `f = ${frequency}` : failed ? `${text.dataset.letter} = ${letter === "R" ? working : failed}` : "";
  }
}

function shade() {
  const importance = state.answers.importance;
  const shades = new Map(importance?.shades);
  const most = importance?.ranking?.[0]?.[1];
  const isOn = byId("shading").control.checked;
  byId("shading").hidden = !shades.size;
  for (const spot of spots()) {
    const isEnd = !spot.line && spot.fold !== "unfolded" && spot !== spots()[0];
    const value = isOn && isEnd && shades.get(thingOf(spot).name);
    nodeOf(spot.id).style.setProperty("--shade", value ? Math.min(1, value / most) : 0);
  }
}

function showSelection({ cause }) {
  const { spot, thing } = context();
  for (const each of spots()) {
    nodeOf(each.id).classList.toggle("selected", each === spot);
    nodeOf(each.id).classList.toggle("twin", each !== spot && each.thing === spot?.thing);
  }
  if (cause === "kept") return;
  byId("spoken").textContent = thing ? describe(thing) : "Nothing selected";
  if (spot?.outline && cause !== "picture") bringIntoView(nodeOf(spot.id), cause === "found");
}

on("view", ({ sound }) => {
  canvas.classList.toggle("stale", !sound);
  byId("stale").hidden = sound;
  if (sound) paint();
});
on("selection", showSelection);
on("answer", (answer) => {
  if (answer.part === "readings") showReadings();
  if (answer.part === "importance") shade();
  if (answer.part === "picture" && !answer.error) {
    state.view.picture = answer;
    paint();
    select(state.selected, "kept");
  }
});
on("answered", () => {
  if (!state.answers.readings) showReadings();
  shade();
});
byId("shading").onchange = shade;
