// The Sankey view. A bar's height is its node's own exact probability: widths do not add up through a gate.

const VIEW = { width: 760, left: 214, right: 62, bar: 9 };

function flowView(scenario) {
  const path = [scenario.model.top];
  const logSwitch = byId("flow-log");
  const uses = new Map();
  for (const input of scenario.model.nodes.flatMap((node) => node.inputs ?? [])) uses.set(input, uses.has(input));
  let tree;

  function open(place, depth = path.length) {
    path.splice(depth, Infinity, place);
    tree = unfold(scenario, place);
    const crumbs = path.map((step, number) => {
      const crumb = html("button", { class: "crumb" }, scenario.nodes.get(step).name);
      crumb.addEventListener("click", () => go(step, number));
      return crumb;
    });
    byId("flow-path").replaceChildren(...(path.length > 1 ? crumbs : []));
  }

  function go(place, depth) {
    open(place, depth);
    redraw();
    byId("flow").focus({ preventScroll: true });
  }

  function nodeMark(item, x) {
    if (!item.node) return svg("text", { x, y: item.y + 4, class: "end more" }, `and ${item.more} more, less likely`);
    const { node } = item;
    const kind = node.inputs ? "gate" : uses.get(node.place) ? "repeated" : "basic";
    const bar = svg("rect", { x, y: item.y - item.height / 2, width: VIEW.bar, height: item.height, rx: 1.5 });
    const title = svg("title", {}, `${titleOf(node)}\nQ = ${scenario.text("Q", node)}`);
    const mark = svg("g", { class: kind, "data-name": node.name }, title, bar, ...flowLabels(scenario, item, x));
    if (node.inputs?.length && item !== tree.root) {
      filled(mark, { tabindex: 0, role: "button", "aria-label": `Open ${node.name}` }, []);
      mark.addEventListener("click", () => go(node.place));
      mark.addEventListener("keydown", (press) => {
        if (press.key !== "Enter" && press.key !== " ") return;
        press.preventDefault();
        go(node.place);
      });
    }
    return mark;
  }

  function redraw() {
    const scale = heightScale(scenario, tree, logSwitch.checked);
    const height = stackUp(tree.root, 6, (node) => scale(scenario.q(node))) + 6;
    const levels = Math.max(1, tree.items.at(-1).level);
    const column = (level) => VIEW.left + ((VIEW.width - VIEW.left - VIEW.right) * (levels - level)) / levels;
    const isRepeated = (node) => !node.inputs && uses.get(node.place);
    const ribbons = tree.items.flatMap((item) => ribbonsInto(item, column, isRepeated));
    const marks = tree.items.map((item) => nodeMark(item, item.inputs.length ? column(item.level) : VIEW.left));
    byId("flow").replaceChildren(svg("svg", { viewBox: `0 0 ${VIEW.width} ${height}` }, ...ribbons, ...marks));
  }

  open(path[0], 0);
  const values = tree.items.map((item) => item.node && scenario.q(item.node)).filter((q) => q > 0);
  logSwitch.checked = Math.max(...values) > 200 * Math.min(...values);
  logSwitch.addEventListener("change", redraw);
  return redraw;
}

function flowLabels(scenario, { node, inputs, y, height }, x) {
  const value = scenario.text("Q", node, 3);
  const name = (most) => {
    const letters = [...node.name];
    return letters.length > most ? `${letters.slice(0, 5).join("")}…${letters.slice(6 - most).join("")}` : node.name;
  };
  if (!inputs.length) {
    const label = svg("text", { x: x - 68, y: y + 4, class: "end name" }, node.inputs?.length ? `▸ ${name(20)}` : name(22));
    return [label, svg("text", { x: x - 6, y: y + 4, class: "end value" }, value)];
  }
  const [middle, above] = [x + VIEW.bar / 2, y - height / 2];
  return [
    svg("text", { x: middle, y: above - 19, class: "name" }, node.unnamed ? "" : name(18)),
    svg("text", { x: middle, y: above - 5, class: "value" }, svg("tspan", { class: "word" }, node.word), ` ${value}`),
  ];
}

// Each ribbon leaves an input at the input's full height, and takes a share of the gate's bar in proportion.
function ribbonsInto(gate, column, isRepeated) {
  const total = gate.inputs.reduce((sum, input) => sum + input.height, 0);
  const end = column(gate.level);
  let arrival = gate.y - gate.height / 2;
  return gate.inputs.filter((input) => input.height).map((input) => {
    const bend = column(input.level) + VIEW.bar;
    const start = input.inputs.length ? bend : VIEW.left + VIEW.bar;
    const [middle, upper, lower] = [(bend + end) / 2, input.y - input.height / 2, input.y + input.height / 2];
    const [from, to] = [arrival, (arrival += (gate.height * input.height) / total)];
    const there = `M${start} ${upper}H${bend}C${middle} ${upper} ${middle} ${from} ${end} ${from}`;
    const back = `V${to}C${middle} ${to} ${middle} ${lower} ${bend} ${lower}H${start}Z`;
    const kind = input.node.inputs ? "gate" : isRepeated(input.node) ? "repeated" : "basic";
    return svg("path", { d: there + back, class: `ribbon ${kind}` });
  });
}
