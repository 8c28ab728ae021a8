// The text, and the texts before it. Typing and actions share one history.

import { emit, state } from "./state.js";

const MOST_CHARACTERS = 50_000_000; // in all the earlier texts
const PAUSE = 800; // milliseconds of rest, after which typing is a new step

const earlier = [];
const later = [];
let lastTyped = -Infinity;

export const canUndo = () => earlier.length > 0;
export const canRedo = () => later.length > 0;

export function remember(text) {
  earlier.push(text);
  while (earlier.length > 1 && earlier.length * text.length > MOST_CHARACTERS) earlier.shift();
}

function show(text, detail) {
  const before = state.text;
  state.text = text;
  lastTyped = detail.cause === "typing" ? performance.now() : -Infinity;
  emit("text", { ...detail, before });
}

// `detail` has the `cause`, and perhaps the name of a new `selection`.
export function setText(text, detail) {
  if (text === state.text && detail.cause !== "opening") return;
  const goesOn = detail.cause === "typing" && performance.now() - lastTyped < PAUSE;
  if (!goesOn && detail.cause !== "opening") remember(state.text);
  later.length = 0;
  show(text, detail);
}

function step(from, to) {
  if (!from.length) return;
  to.push(state.text);
  show(from.pop(), { cause: "history" });
}

export const undo = () => step(earlier, later);
export const redo = () => step(later, earlier);
