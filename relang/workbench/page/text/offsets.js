// The server counts code points, and a text box counts UTF-16 units.

const ASTRAL = /[\u{10000}-\u{10ffff}]/gu;

export function toUnits(text, points) {
  let units = points;
  for (const { index } of text.matchAll(ASTRAL)) if (index < units) units += 1;
  return units;
}

export const toPoints = (text, units) => units - (text.slice(0, units).match(ASTRAL)?.length ?? 0);

// Where `after` differs from `before`.
export function changedRange(before, after) {
  const most = Math.min(before.length, after.length);
  let [head, tail] = [0, 0];
  while (head < most && before[head] === after[head]) head += 1;
  while (tail < most - head && before.at(-1 - tail) === after.at(-1 - tail)) tail += 1;
  return [head, after.length - tail];
}
