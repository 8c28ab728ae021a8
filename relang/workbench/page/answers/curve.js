// The failure probability over the mission, with the value under the pointer.

import { element, shape } from "../core/dom.js";

const [WIDTH, HEIGHT] = [280, 132];
const [LEFT, RIGHT, TOP, BOTTOM] = [40, 272, 8, 112];

const DENSE = 500; // points, beyond which a saw tooth would be a blot

const short = (value) =>
  value && (value < 1e-3 || value >= 1e6)
    ? value.toExponential(2).replace(/\.?0+e\+?/, "e")
    : String(Number(value.toPrecision(4)));

function roundUp(value) {
  const power = 10 ** Math.floor(Math.log10(value));
  return Math.min(
    1,
    [1, 2, 4, 6, 8, 10].map((step) => step * power).find((top) => top >= value),
  );
}

export function curveChart({ time, failed, shown }) {
  const [end, top] = [time.at(-1) || 1, roundUp(Math.max(...failed) || 1)];
  const [x, y] = [(t) => LEFT + ((RIGHT - LEFT) * t) / end, (q) => BOTTOM - ((BOTTOM - TOP) * q) / top];
  const line = `M${time.map((t, index) => `${x(t).toFixed(1)} ${y(failed[index]).toFixed(1)}`).join("L")}`;
  const [unit, hours] = end >= 8760 && end % 2190 === 0 ? ["y", 8760] : ["h", 1];
  const when = (t) => `${short(t / hours)} ${unit}`;
  const [dot, caption] = [shape("circle", { r: 3 }), element("figcaption")];
  const point = (index) => {
    dot.setAttribute("cx", x(time[index]));
    dot.setAttribute("cy", y(failed[index]));
    caption.textContent = `${shown[index]} at ${when(time[index])}`;
  };
  const chart = shape(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": "The curve" },
    [0, top / 2, top].flatMap((q) => [
      shape("path", { class: "grid", d: `M${LEFT} ${y(q)}H${RIGHT}` }),
      shape("text", { x: LEFT - 5, y: y(q) + 3, "text-anchor": "end" }, short(q)),
    ]),
    [
      [0, "start"],
      [end / 2, "middle"],
      [end, "end"],
    ].map(([t, anchor]) => shape("text", { x: x(t), y: HEIGHT - 5, "text-anchor": anchor }, when(t))),
    shape("path", { class: "area", d: `${line}V${BOTTOM}H${LEFT}Z` }),
    shape("path", { class: "trace", d: line, "stroke-width": time.length > DENSE ? 0.7 : 1.8 }),
    dot,
  );
  chart.onpointermove = (event) => {
    const box = chart.getBoundingClientRect();
    const across = ((event.clientX - box.left) * WIDTH) / box.width;
    point(
      time.reduce((best, t, index) => (Math.abs(x(t) - across) < Math.abs(x(time[best]) - across) ? index : best), 0),
    );
  };
  chart.onpointerleave = () => point(time.length - 1);
  point(time.length - 1);
  return element("figure", {}, chart, caption);
}
