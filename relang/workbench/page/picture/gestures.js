// The pointer on the picture: click to select, drag the paper to pan, drag a part to move it or to link it.

import { byId, shape } from "../core/dom.js";
import { act } from "../core/refresh.js";
import { context, select, spotOf, state, thingOf } from "../core/state.js";
import { existing, linking, moving } from "../forms/actions.js";
import { nodeOf } from "./canvas.js";
import { openSelection } from "./navigation.js";
import { pan, toPicture } from "./viewport.js";

const SLACK = 5; // pixels that a click may wander

const canvas = byId("canvas");
let drag = null;

const spotAt = (event) => spotOf(document.elementFromPoint(event.clientX, event.clientY)?.dataset.id);
const isNetwork = () => state.view.picture.style === "network";
const canDrag = (spot) => spot && (isNetwork() ? spot.vertex : spot.use);

// Dropped on a part, a thing joins that part's gate or group.
function targetAt(event) {
  const spot = spotAt(event);
  if (!spot || spot.id === drag.spot.id) return null;
  if (isNetwork()) return spot.vertex ? spot : null;
  const target = thingOf(spot).logic ? spot : spotOf(spot.parent);
  return target && target.id !== drag.spot.parent && target.id !== drag.spot.id ? target : null;
}

function follow(event) {
  const [x, y] = toPicture(event);
  drag.thread ??= byId("spots").appendChild(shape("path", { class: "thread" }));
  drag.thread.setAttribute("d", `M${drag.from.join(" ")}L${x} ${y}`);
  nodeOf(drag.target?.id)?.classList.remove("target");
  drag.target = targetAt(event);
  nodeOf(drag.target?.id)?.classList.add("target");
}

function finish() {
  const ended = drag;
  drag = null;
  ended?.thread?.remove();
  nodeOf(ended?.target?.id)?.classList.remove("target");
  canvas.classList.remove("dragging");
  return ended;
}

canvas.addEventListener("pointerdown", (event) => {
  if (event.button > 1) return;
  const spot = event.button ? undefined : spotAt(event);
  drag = { spot, from: toPicture(event), x: event.clientX, y: event.clientY, moved: false };
  canvas.setPointerCapture(event.pointerId);
});

canvas.addEventListener("pointermove", (event) => {
  if (!drag) return;
  const [dx, dy] = [event.clientX - drag.x, event.clientY - drag.y];
  if (!drag.moved && Math.hypot(dx, dy) < SLACK) return;
  Object.assign(drag, { x: event.clientX, y: event.clientY, moved: true });
  canvas.classList.add("dragging");
  if (canDrag(drag.spot)) follow(event);
  else pan(dx, dy);
});

canvas.addEventListener("pointerup", () => {
  const { spot, moved, target } = finish() ?? { moved: true };
  if (!moved) select(spot?.id);
  else if (target && isNetwork()) act(linking(existing(target.vertex, context(spot.id).root)), { id: spot.id });
  else if (target) act(moving(target.id), { id: spot.id });
});

canvas.addEventListener("pointercancel", finish);
canvas.addEventListener("dblclick", openSelection);
canvas.addEventListener("keydown", (event) => event.key === "Escape" && finish());
