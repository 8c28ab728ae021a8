// Starts the page: the downloads, and the explorer if the report has one.

function headline(scenario) {
  const top = scenario.nodes.get(scenario.model.top);
  return () => {
    filled(byId("live-q"), { "data-value": scenario.q(top) }, []).textContent = scenario.text("Q", top);
    filled(byId("live-r"), { "data-value": scenario.r(top) }, []).textContent = scenario.text("R", top);
    byId("nav-q").textContent = `Q = ${scenario.text("Q", top, 4)}`;
    byId("live-change").textContent = change(scenario, top);
    document.body.classList.toggle("what-if", scenario.isChanged);
  };
}

function diagramReadings(scenario) {
  const texts = [...document.querySelectorAll("[data-reading]")];
  return () => {
    for (const text of texts) {
      const [letter, place] = text.dataset.reading.split(" ");
      const value = letter === "t" ? scenario.timeText : scenario.text(letter, scenario.nodes.get(Number(place)), 4);
      text.textContent = `${letter} = ${value}`;
    }
  };
}

function startExplorer(model) {
  const scenario = new Scenario(model);
  const update = () => {
    scenario.evaluate();
    views.forEach((redraw) => redraw());
  };
  const makers = [headline, timeControl, eventControls, flowView, importanceTable, gateTable, diagramReadings];
  const views = makers.map((make) => make(scenario, update));
  for (const button of document.querySelectorAll(".reset")) {
    button.addEventListener("click", () => {
      scenario.reset();
      update();
    });
  }
  views.forEach((redraw) => redraw());
}

const data = JSON.parse(byId("data").textContent);
for (const button of document.querySelectorAll("[data-table]")) {
  button.addEventListener("click", () => download(button.dataset.file, data.tables[button.dataset.table]));
}
const openSheets = () => document.querySelector("details")?.setAttribute("open", "");
for (const transfer of document.querySelectorAll(".sheet a")) transfer.addEventListener("click", openSheets);
addEventListener("beforeprint", openSheets);
document.body.classList.add("scripted");
if (data.model) startExplorer(data.model);
