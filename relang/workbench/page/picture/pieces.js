// The drawing itself. Only the pieces near the pane are in the page, and they are kept from one edit to the next.

import { byId, setAttribute, setChildren, shape } from "../core/dom.js";
import { on } from "../core/state.js";
import { visibleArea } from "./viewport.js";

const PATIENCE = 400; // milliseconds before the figures of an earlier text fade

const drawing = byId("drawing");
let picture = { markup: [], pieces: [] };
let figures = {}; // by place
let kept = new Map(); // nodes, by their markup
let fading;

function make(markup) {
  const node = shape("g");
  node.innerHTML = markup; // relang's own SVG, in which all text is escaped
  return node;
}

function write(text, letter, place) {
  text.pending ??= text.textContent;
  const [failed, working, frequency] = figures[place] ?? [];
  const figure = letter === "R" ? working : failed;
  const words = frequency ? `f = ${frequency}` : figure ? text.pending.replace("…", figure) : "";
  if (text.textContent !== words) text.textContent = words;
  setAttribute(text, "class", "reading");
}

function draw() {
  const [area, spare, nodes] = [visibleArea(), kept, []];
  kept = new Map();
  for (const [number, x, y, reading] of picture.pieces) {
    const [markup, [left, top, right, bottom]] = picture.markup[number];
    if (x + right < area.left || x + left > area.right || y + bottom < area.top || y + top > area.bottom) continue;
    const node = spare.get(markup)?.shift() ?? make(markup);
    if (!kept.has(markup)) kept.set(markup, []);
    kept.get(markup).push(node);
    setAttribute(node, "transform", `translate(${x} ${y})`);
    if (reading) write(node.firstChild, ...reading);
    nodes.push(node);
  }
  setChildren(drawing, nodes);
}

// A figure stays until its successor comes, unless its place now stands for something else.
export function drawPieces(next = { markup: [], pieces: [], things: {} }) {
  const isSame = ([place]) => next.things[place]?.name === picture.things?.[place]?.name;
  [figures, picture] = [Object.fromEntries(Object.entries(figures).filter(isSame)), next];
  setAttribute(drawing, "font-family", next.font ?? "");
  draw();
}

export function showReadings(fresh = {}) {
  figures = fresh;
  draw();
  clearTimeout(fading);
  drawing.classList.remove("faded");
  drawing.ariaBusy = "false";
}

on("asking", ({ stage }) => {
  if (stage || drawing.ariaBusy === "true") return;
  drawing.ariaBusy = "true";
  fading = setTimeout(() => drawing.classList.add("faded"), PATIENCE);
});
on("camera", draw);
