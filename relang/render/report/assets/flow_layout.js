// Which nodes the flow view shows, and where. The graph is unfolded into a tree, so that no ribbons cross.

const FLOW = { mostEnds: 26, mostLevels: 4, mostInputs: 12, leastRow: 17, gap: 9, gateLabel: 32 };

// Items nearest the root are opened first. A long gate keeps the inputs that are likeliest in the model.
function unfold(scenario, place) {
  const root = { node: scenario.nodes.get(place), level: 0, inputs: [] };
  const items = [root];
  let ends = 1;
  for (const item of items) {
    const all = (item.node?.inputs ?? []).map((input) => scenario.nodes.get(input));
    const room = item === root ? FLOW.mostEnds - 1 : FLOW.mostInputs;
    const likeliest = () => [...all].sort((a, b) => scenario.baselineQ(b) - scenario.baselineQ(a)).slice(0, room);
    const shown = all.length > room + 1 ? likeliest() : all;
    const parts = [...shown.map((node) => ({ node })), ...(shown === all ? [] : [{ more: all.length - room }])];
    if (!parts.length || item.level === FLOW.mostLevels || ends + parts.length - 1 > FLOW.mostEnds) continue;
    item.inputs = parts.map((part) => ({ ...part, level: item.level + 1, inputs: [] }));
    items.push(...item.inputs);
    ends += parts.length - 1;
  }
  return { root, items, ends };
}

// A function from a probability to a bar's height. The model's own values stay in range, so that a change shows.
function heightScale(scenario, { items, ends }, isLog) {
  const nodes = items.map((item) => item.node).filter(Boolean);
  const values = nodes.flatMap((node) => [scenario.q(node), scenario.baselineQ(node)]).filter((q) => q > 0);
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const tallest = Math.min(96, Math.max(26, (isLog ? 480 : 1000) / ends));
  const decades = (q) => Math.log10(q) - Math.log10(least) + 0.5;
  return (q) => (q > 0 ? Math.max(0.75, tallest * (isLog ? decades(q) / decades(most) : q / most)) : 0);
}

// Gives each item a `height` and the `y` of its middle, in a band of its own from `top`. Returns the band's bottom.
function stackUp(item, top, heightOf) {
  item.height = item.node ? heightOf(item.node) : 0;
  if (!item.inputs.length) {
    const row = Math.max(item.height, FLOW.leastRow) + FLOW.gap;
    item.y = top + row / 2;
    return top + row;
  }
  const bottom = item.inputs.reduce((y, input) => stackUp(input, y, heightOf), top);
  item.y = (item.inputs[0].y + item.inputs.at(-1).y) / 2;
  const shortfall = Math.max(0, top + FLOW.gateLabel + item.height / 2 - item.y);
  const lower = (part) => {
    part.y += shortfall;
    part.inputs.forEach(lower);
  };
  lower(item);
  return Math.max(bottom + shortfall, item.y + item.height / 2) + FLOW.gap / 2;
}
