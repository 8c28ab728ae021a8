// Colouring a line, with the words that the language's other highlighters use. No token spans two lines.

import { element } from "../core/dom.js";
import { state } from "../core/state.js";

const LONGEST = 4000; // characters of a line that are coloured

let pattern;

function makePattern() {
  const words = Object.fromEntries(
    Object.entries(state.catalogue.words).map(([kind, list]) => [kind, `(?:${list.join("|")})`]),
  );
  const whole = String.raw`(?!-?[\p{L}\p{N}_])`;
  const kinds = {
    comment: "#.*",
    label: String.raw`"(?:[^"\\]|\\.)*"?|[“„”][^"“”]*[“”"]`,
    number: String.raw`(?:\d+(?:\.(?!\.)\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?: *(?:%|(?:/ *)?${words.units}(?![\p{L}\p{N}_]| *\()))?`,
    keyword: String.raw`${words.keywords}${whole}|(?<=^\s*)${words.openers}(?= +[\p{L}_\x60])`,
    operator: `${words.operators}${whole}|${words.builtins}(?= *\\()|->|--`,
    constant: words.constants + whole,
    name: String.raw`\x60[^\x60]*\x60|[\p{L}_][\p{L}\p{N}\p{M}_]*(?:-[\p{L}\p{N}_]+)*|\.\.`,
  };
  return new RegExp(
    Object.entries(kinds)
      .map(([kind, source]) => `(?<${kind}>${source})`)
      .join("|"),
    "gu",
  );
}

// `marks` are further ranges of the line, each with a class: the selection, and errors.
export function paintLine(line, marks) {
  pattern ??= makePattern();
  const tokens = [...line.slice(0, LONGEST).matchAll(pattern)].map((match) => ({
    from: match.index,
    to: match.index + match[0].length,
    kind: Object.keys(match.groups).find((kind) => match.groups[kind] !== undefined),
  }));
  const ranges = [...tokens, ...marks];
  const padded = marks.some(({ from }) => from >= line.length) ? `${line} ` : line;
  const edges = ranges.flatMap(({ from, to }) => [from, to]).filter((edge) => edge > 0 && edge < padded.length);
  const cuts = [...new Set([0, ...edges, padded.length])].sort((a, b) => a - b);
  const pieces = cuts.slice(1).map((to, index) => {
    const kinds = ranges.filter((range) => range.from <= cuts[index] && to <= range.to).map((range) => range.kind);
    return element("span", { class: kinds.join(" ") }, padded.slice(cuts[index], to));
  });
  return [...pieces, "\n"];
}
