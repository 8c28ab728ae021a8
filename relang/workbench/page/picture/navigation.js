// Folding gates, and going into the parts that have a picture of their own.

import { refresh, unfold } from "../core/refresh.js";
import { context, emit, select, spots, state } from "../core/state.js";

const STYLES = { gate: "tree", block: "blocks" };

export const trail = []; // the subjects to go back to

export function show(subject, { reveal, back = false } = {}) {
  const here = state.view?.picture?.subject;
  if (!back && here && here !== subject) trail.push(here);
  state.focus.subject = subject;
  state.selected = null;
  return refresh({ reveal }).then(() => state.selected ?? select(spots()[0]?.id, "kept"));
}

export const goBack = () => trail.length && show(trail.pop(), { back: true });

export async function reveal(name, cause = "found") {
  const here = state.view?.picture?.subject;
  await refresh({ reveal: name, cause });
  if (here && here !== state.view.picture?.subject) trail.push(here);
  emit("trail");
}

// What a double click, or the space bar, does to a spot: its words and its deed.
export function opening({ spot, thing }) {
  if (!spot || spot === spots()[0]) return null;
  const style = state.view.picture.style;
  const isApart = thing.logic && (style === "network" || STYLES[thing.kind] !== style);
  if (thing.kind === "state" && style !== "states")
    return ["Open its state diagram", () => show(thing.name.replace(/\.[^.]*$/, ""))];
  if (spot.fold === "apart" || isApart) return ["Open", () => show(spot.key)];
  if (spot.fold === "folded") return ["Unfold", () => (unfold(spot.key), refresh())];
  if (spot.fold === "unfolded") return ["Fold", () => fold(spot.key)];
  const home = spots().find((each) => each.thing === spot.thing && each.fold === "unfolded");
  return home ? ["Go to its inputs", () => select(home.id, "found")] : null;
}

function fold(key) {
  state.focus.unfolded.delete(key);
  state.focus.folded.add(key);
  refresh();
}

export const openSelection = () => opening(context())?.[1]();
