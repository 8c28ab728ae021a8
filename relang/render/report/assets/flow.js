// The Sankey view. A bar's height is its node's own exact probability: widths do not add up through a gate.

const VIEW = { width: 760, right: 62, bar: 9, value: 74, longestName: 180 };

function flowView(scenario) {
  const path = [scenario.model.top];
  const logSwitch = byId("flow-log");
  const uses = new Map();
  for (const input of scenario.model.nodes.flatMap((node) => node.inputs ?? [])) uses.set(input, uses.has(input));
  const kindOf = (node) => (node.inputs ? "gate" : uses.get(node.place) ? "repeated" : "basic");
  let tree;
  let left; // where the bars of the tree's ends stand

  function open(place, depth = path.length) {
    path.splice(depth, Infinity, place);
    tree = unfold(scenario, place);
    const ends = tree.items.filter((item) => item.node && !item.inputs.length);
    left = VIEW.value + 4 + Math.max(90, ...ends.map(({ node }) => nameWidth(endName(node))));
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
    const bar = svg("rect", { x, y: item.y - item.height / 2, width: VIEW.bar, height: item.height, rx: 1.5 });
    const title = svg("title", {}, `${titleOf(node)}\nQ = ${scenario.text("Q", node)}`);
    const mark = svg("g", { class: kindOf(node), "data-name": node.name }, title, bar, ...flowLabels(scenario, item, x));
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
    const column = (level) => left + ((VIEW.width - left - VIEW.right) * (levels - level)) / levels;
    const ribbons = tree.items.flatMap((item) => ribbonsInto(item, column, left, kindOf));
    const marks = tree.items.map((item) => nodeMark(item, item.inputs.length ? column(item.level) : left));
    byId("flow").replaceChildren(svg("svg", { viewBox: `0 0 ${VIEW.width} ${height}` }, ...ribbons, ...marks));
  }

  open(path[0], 0);
  // Linear widths, unless they would leave the top too thin to see.
  const values = tree.items.map((item) => (item.node ? scenario.q(item.node) : 0));
  logSwitch.checked = Math.max(...values) > 8 * values[0];
  logSwitch.addEventListener("change", redraw);
  return redraw;
}

const ruler = document.createElement("canvas").getContext("2d");

function nameWidth(text) {
  ruler.font = `600 12px ${getComputedStyle(document.body).fontFamily}`;
  return ruler.measureText(text).width;
}

// Names in an array or a template differ at their ends, so it is the middle that goes.
function shortened(name, width) {
  const letters = [...name];
  let text = name;
  for (let kept = Math.min(30, letters.length >> 1); nameWidth(text) > width; kept--) {
    text = `${letters.slice(0, kept).join("")}…${letters.slice(letters.length - kept).join("")}`;
  }
  return text;
}

const endName = (node) => (node.inputs?.length ? "▸ " : "") + shortened(node.brief ?? node.name, VIEW.longestName);

function flowLabels(scenario, { node, inputs, y, height }, x) {
  const value = scenario.text("Q", node, 3);
  if (!inputs.length) {
    const label = svg("text", { x: x - VIEW.value, y: y + 4, class: "end name" }, endName(node));
    return [label, svg("text", { x: x - 6, y: y + 4, class: "end value" }, value)];
  }
  const [middle, above] = [x + VIEW.bar / 2, y - height / 2];
  return [
    svg("text", { x: middle, y: above - 19, class: "name" }, node.unnamed ? "" : shortened(node.name, 2 * VIEW.right - 12)),
    svg("text", { x: middle, y: above - 5, class: "value" }, svg("tspan", { class: "word" }, node.word), ` ${value}`),
  ];
}

// Each ribbon leaves an input at the input's full height, and takes a share of the gate's bar in proportion.
function ribbonsInto(gate, column, left, kindOf) {
  const total = gate.inputs.reduce((sum, input) => sum + input.height, 0);
  const end = column(gate.level);
  let arrival = gate.y - gate.height / 2;
  return gate.inputs.filter((input) => input.height).map((input) => {
    const bend = column(input.level) + VIEW.bar;
    const start = input.inputs.length ? bend : left + VIEW.bar;
    const [middle, upper, lower] = [(bend + end) / 2, input.y - input.height / 2, input.y + input.height / 2];
    const [from, to] = [arrival, (arrival += (gate.height * input.height) / total)];
    const there = `M${start} ${upper}H${bend}C${middle} ${upper} ${middle} ${from} ${end} ${from}`;
    const back = `V${to}C${middle} ${to} ${middle} ${lower} ${bend} ${lower}H${start}Z`;
    return svg("path", { d: there + back, class: `ribbon ${kindOf(input.node)}` });
  });
}
