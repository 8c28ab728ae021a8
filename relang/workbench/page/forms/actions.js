// The actions that more than one control can start, as the server takes them. Each is a function of the selection.

import { act } from "../core/refresh.js";
import { context, select, spots, state } from "../core/state.js";

// Within a template, a thing of the same instance is named without the instance.
export function existing(name, owner) {
  return {
    kind: "existing",
    name: owner?.prefix && name.startsWith(owner.prefix) ? name.slice(owner.prefix.length) : name,
  };
}

export const moving =
  (targetId) =>
  ({ spot }) => ({ do: "move", use: spot.use, logic: context(targetId).thing?.logic });

// The selection follows to its new place among the inputs.
export async function shift(later) {
  const row = (spot) => spots().filter((each) => each.parent === spot.parent && each.use);
  const written = (spot) => [...new Set(row(spot).map((each) => each.use[0]))];
  const [before, { spot }] = [state.text, context()];
  const place = written(spot).indexOf(spot.use[0]) + (later ? 1 : -1);
  await act((now) => ({ do: "shift", use: now.spot.use, later }));
  if (state.text !== before) select(row(spot).find((each) => each.use[0] === written(spot)[place])?.id, "made");
}

export const linking =
  (head, arrow) =>
  ({ spot, root }) => ({
    do: "add_link",
    logic: root.logic,
    tail: existing(spot.vertex, root),
    head,
    arrow: arrow ?? usualArrow(),
  });

export const onLink =
  (action, fields) =>
  ({ thing, root }) => ({ do: action, logic: root.logic, tail: thing.tail, head: thing.head, ...fields });

// That of most of the network's links.
export function usualArrow() {
  const links = spots()
    .filter((spot) => spot.line)
    .map((spot) => context(spot.id).thing);
  return 2 * links.filter((link) => link.twoWay).length > links.length ? "--" : "->";
}

// Null if the selection cannot be deleted here.
export function deletion({ spot, thing, root }) {
  if (!spot || thing.kind === "terminal") return null;
  if (thing.kind === "link") return thing.tail && onLink("remove_link")({ thing, root });
  if (spot.carries) return spot.use && onLink("change_link", { perfect: true })(context(spot.carries));
  if (spot.vertex) return spot.use && { do: "remove_vertex", logic: root.logic, use: spot.use };
  if (spot.use) return { do: "remove_input", use: spot.use };
  return thing === root && thing.declared && thing.kind !== "state"
    ? { do: "remove_declaration", declared: thing.declared }
    : null;
}
