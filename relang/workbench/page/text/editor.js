// The text: a plain text box with clear letters, over a painted copy of the lines that can be seen.

import { byId, eachFrame, element } from "../core/dom.js";
import { setText } from "../core/history.js";
import { context, on, select, spots, state, thingOf } from "../core/state.js";
import { reveal } from "../picture/navigation.js";
import { paintLine } from "./highlight.js";
import { changedRange, toPoints, toUnits } from "./offsets.js";

const [box, painted, gutter] = [byId("text"), byId("painted"), byId("gutter")];
const lineHeight = parseFloat(getComputedStyle(box).lineHeight);
let lines = [""];
let starts = [0];
let changed = null; // what the last action wrote

const inUnits = (extent) => extent.map((offset) => toUnits(state.text, offset));
const lineAt = (offset) => starts.findLastIndex((start) => start <= offset);

function marks() {
  const { spot, thing } = context();
  const picked =
    state.viewText === state.text ? [spot?.use, thing?.statement ?? (spot?.use ? null : thing?.logic)] : [];
  const faults = state.checkedText === state.text ? state.diagnostics.filter((each) => each.at) : [];
  return [
    ...picked.filter(Boolean).map((extent) => [...inUnits(extent), "picked"]),
    ...faults.map(({ at, severity }) => [...inUnits([at[0], Math.max(at[1], at[0] + 1)]), severity]),
    ...(changed ? [[...changed, "changed"]] : []),
  ];
}

function paintNow() {
  if (!state.catalogue) return;
  const first = Math.max(0, Math.floor(box.scrollTop / lineHeight) - 1);
  const visible = lines.slice(first, first + Math.ceil(box.clientHeight / lineHeight) + 2);
  const all = marks();
  const rows = visible.map((line, index) => {
    const start = starts[first + index];
    const own = all.filter(([from, to]) => from <= start + line.length && to > start);
    return {
      line,
      number: first + index + 1,
      own: own.map(([from, to, kind]) => ({ from: from - start, to: to - start, kind })),
    };
  });
  const worst = (own) =>
    ["error", "unfinished", "warning"].find((severity) => own.some(({ kind }) => kind === severity));
  painted.replaceChildren(...rows.flatMap(({ line, own }) => paintLine(line, own)));
  gutter.replaceChildren(...rows.map(({ number, own }) => element("div", { class: worst(own) }, String(number))));
  const y = first * lineHeight - box.scrollTop;
  painted.style.transform = `translate(${-box.scrollLeft}px, ${y}px)`;
  for (const number of gutter.children) number.style.transform = `translateY(${y}px)`;
}

const paint = eachFrame(paintNow);

function scrollTo(offset) {
  const y = lineAt(offset) * lineHeight;
  if (y < box.scrollTop || y > box.scrollTop + box.clientHeight - 2 * lineHeight)
    box.scrollTop = y - box.clientHeight / 3;
}

export function goTo(extent) {
  box.focus();
  box.setSelectionRange(...inUnits(extent));
  scrollTo(box.selectionStart);
}

// The narrowest thing that is written at the caret is selected in the picture.
function selectAtCaret() {
  if (state.viewText !== state.text || box.selectionStart !== box.selectionEnd) return;
  const caret = toPoints(state.text, box.selectionStart);
  const written = spots().flatMap((spot) => [spot.use, thingOf(spot).statement].map((extent) => ({ spot, extent })));
  const [best] = written
    .filter(({ extent }) => extent && extent[0] <= caret && caret <= extent[1])
    .sort((a, b) => a.extent[1] - a.extent[0] - (b.extent[1] - b.extent[0]));
  if (best) return select(best.spot.id, "text");
  const line = lineAt(box.selectionStart);
  const [from, to] = [starts[line], starts[line] + lines[line].length].map((offset) => toPoints(state.text, offset));
  const declared = state.view.names.filter(({ at }) => at !== null && from <= at && at <= to);
  if (declared.length)
    reveal((declared.findLast(({ at }) => at <= caret && at > declared[0].at) ?? declared[0]).name, "text");
}

on("text", ({ cause, before }) => {
  lines = state.text.split("\n");
  let start = 0;
  starts = lines.map((line) => (start += line.length + 1) - line.length - 1);
  changed = ["action", "history"].includes(cause) ? changedRange(before, state.text) : null;
  if (cause !== "typing") {
    const [top, caret] = [box.scrollTop, changed?.[1] ?? (cause === "opening" ? 0 : box.selectionStart)];
    box.value = state.text;
    box.setSelectionRange(caret, caret);
    box.scrollTop = top;
    if (changed) scrollTo(changed[0]);
  }
  // An edit in two places would light all that lies between them.
  if (changed && lineAt(changed[1]) - lineAt(changed[0]) > 1) changed = null;
  paint();
});
on("selection", ({ cause }) => {
  const { spot, thing } = context();
  const extent = thing?.statement ?? spot?.use ?? thing?.logic;
  if (!["kept", "made"].includes(cause)) changed = null;
  if (extent && !["kept", "text"].includes(cause)) scrollTo(inUnits(extent)[0]);
  paint();
});
on("view", paint);

box.oninput = () => setText(box.value, { cause: "typing" });
box.onscroll = paintNow;
box.onclick = selectAtCaret;
box.onkeyup = (event) => /^(Arrow|Page|Home|End)/.test(event.key) && selectAtCaret();
new ResizeObserver(paint).observe(box);
