// The explorer's two tables. Each function returns one that redraws its table.

const ROWS_AT_FIRST = 12;
const MEASURES = ["birnbaum", "criticality", "diagnosis", "raw", "rrw"];

// `rows()` gives every row as { node, values, cells() }: full values for CSV, and what the page shows of them.
function liveTable(id, columns, rows) {
  const [body, more] = [byId(id).querySelector("tbody"), byId(`${id}-more`)];
  let showsAll = false;
  const redraw = () => {
    const all = rows();
    const shown = showsAll ? all : all.slice(0, ROWS_AT_FIRST);
    const heading = ({ name, label }) => html("th", { scope: "row" }, html("b", {}, name), " ", label);
    body.replaceChildren(...shown.map((row) => html("tr", {}, heading(row.node), ...row.cells())));
    more.hidden = all.length <= ROWS_AT_FIRST;
    more.textContent = showsAll ? `Show the first ${ROWS_AT_FIRST}` : `Show all ${all.length}`;
  };
  more.addEventListener("click", () => {
    showsAll = !showsAll;
    redraw();
  });
  const button = byId(`${id}-csv`);
  button.addEventListener("click", () => {
    const records = rows().map(({ node, values }) => [node.name, node.label ?? "", ...values]);
    download(button.dataset.file, csvLines([["name", "label", ...columns], ...records]));
  });
  return redraw;
}

const numberCell = (...content) => html("td", { class: "number" }, ...content);

function importanceTable(scenario) {
  // Rounding keeps events that differ only in their last bits in the order of declaration.
  const rank = (row) => row.map((value) => (Number.isNaN(value) ? 0 : Number(value.toPrecision(12))));
  const row = (node, event) => {
    const measures = scenario.importances[event];
    const cell = (name) => {
      const share = Math.min(100, 100 * Math.abs(measures[name]) || 0);
      const bar = name === "criticality" && html("span", { class: "bar" }, html("i", { style: `width:${share}%` }));
      return numberCell(bar, html("span", { class: "figure" }, formatNumber(measures[name], 4)));
    };
    return {
      node,
      rank: rank([measures.criticality, measures.birnbaum]),
      values: [scenario.q(node), ...MEASURES.map((name) => measures[name])],
      cells: () => [numberCell(scenario.text("Q", node, 4)), ...MEASURES.map(cell)],
    };
  };
  const rows = () => scenario.events.map(row).sort((a, b) => b.rank[0] - a.rank[0] || b.rank[1] - a.rank[1]);
  return liveTable("ranking", ["probability", ...MEASURES], rows);
}

function gateTable(scenario) {
  const reached = new Set([scenario.model.top]); // grows as it is read, so the gates nearest the top come first
  for (const place of reached) scenario.nodes.get(place).inputs?.forEach((input) => reached.add(input));
  const gates = [...reached].map((place) => scenario.nodes.get(place)).filter((node) => node.inputs && !node.unnamed);
  const row = (node) => ({
    node,
    values: [scenario.q(node), scenario.r(node)],
    cells: () => [
      html("td", { class: "text" }, node.word),
      ...[scenario.text("Q", node), scenario.text("R", node), change(scenario, node)].map((text) => numberCell(text)),
    ],
  });
  return liveTable("gates", ["failure_probability", "reliability"], () => gates.map(row));
}

// Q as a multiple of the model's own.
function change(scenario, node) {
  const [now, before] = [scenario.q(node), scenario.baselineQ(node)];
  return now === before ? "none" : before ? `× ${formatNumber(now / before, 4)}` : "was 0";
}
