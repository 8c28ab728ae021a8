// A slider and a number box for each event, and the time slider. Each function returns one that redraws its controls.

const SMALL = 0.05; // below this, an event's slider is logarithmic

function linearScale() {
  return { range: { min: 0, max: 1, step: 0.005 }, position: (q) => q, chances: readChance };
}

function logScale(start) {
  const min = Math.max(-300, Math.floor(Math.log10(start)) - 3);
  return {
    range: { min, max: 0, step: 0.05 },
    position: (q) => Math.max(min, Math.log10(q)),
    chances: (position) => readChance((10 ** Number(position)).toPrecision(3)),
  };
}

function eventControl(scenario, node, event, update) {
  const start = scenario.q(node);
  const isSmall = start > 0 && start < SMALL;
  const scale = isSmall ? logScale(start) : linearScale();
  const about = `Failure probability of ${node.name}`;
  const slider = html("input", { type: "range", ...scale.range, "aria-label": about });
  const box = html("input", { type: "text", spellcheck: false, autocomplete: "off", "aria-label": `${about}, as a number` });
  const undo = html("button", { class: "undo", title: "Back to the model's value", "aria-label": `Reset ${node.name}` }, "↺");
  const fault = html("span", { class: "fault", role: "alert" });
  const name = html("span", { class: "name", title: titleOf(node) }, html("b", {}, node.name), " ", node.label);
  const row = html("div", { class: "event", "data-name": node.name }, name, slider, box, undo, fault);
  name.before(html("span", { class: "scale" }, isSmall && "log"));

  const set = (chances) => {
    if (chances) scenario.settings.set(event, chances);
    else scenario.settings.delete(event);
    update();
  };
  const complain = (text) => {
    fault.textContent = text;
    box.setAttribute("aria-invalid", Boolean(text));
  };
  slider.addEventListener("input", () => set(scale.chances(slider.value)));
  box.addEventListener("change", () => {
    const chances = readChance(box.value);
    if (chances) set(chances);
    else complain("Not applied: give a probability from 0 to 1, such as 0.02, 2 % or 2e-2.");
  });
  undo.addEventListener("click", () => {
    slider.focus();
    set(null);
  });

  let shown;
  const redraw = () => {
    const [text, isSet] = [scenario.text("Q", node), scenario.settings.has(event)];
    if (shown === `${text} ${isSet}` && box.value === text) return;
    shown = `${text} ${isSet}`;
    slider.value = scale.position(scenario.q(node));
    slider.setAttribute("aria-valuetext", text);
    box.value = text;
    row.classList.toggle("set", isSet);
    complain("");
  };
  return { row, redraw };
}

function eventControls(scenario, update) {
  const controls = scenario.events.map((node, event) => eventControl(scenario, node, event, update));
  byId("events").append(...controls.map((control) => control.row));
  byId("filter")?.addEventListener("input", ({ target }) => {
    const wanted = target.value.trim().toLowerCase();
    controls.forEach(({ row }, event) => (row.hidden = !titleOf(scenario.events[event]).toLowerCase().includes(wanted)));
  });
  return () => controls.forEach((control) => control.redraw());
}

function timeControl(scenario, update) {
  const slider = byId("time");
  if (!slider) return () => {};
  slider.addEventListener("input", () => {
    scenario.stop = Number(slider.value);
    update();
  });
  return () => {
    slider.value = scenario.stop;
    slider.setAttribute("aria-valuetext", scenario.timeText);
    filled(byId("time-shown"), { "data-value": scenario.hours }, []).textContent = scenario.timeText;
  };
}
