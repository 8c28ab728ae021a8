// Q and R of every slot of the decision diagram. relang/logic/diagrams/diagram.py describes slots and literals.

// Returns the chance of each literal. A literal and its negation are summed apart, from positive terms only,
// so both keep their relative precision.
function chancesOfLiterals(decisions, failed, working) {
  const chance = new Float64Array(2 * (1 + failed.length + decisions.length / 3));
  chance[1] = 1;
  let next = 2;
  for (let event = 0; event < failed.length; event++) {
    chance[next++] = failed[event];
    chance[next++] = working[event];
  }
  for (let at = 0; at < decisions.length; at += 3) {
    const test = decisions[at];
    const high = decisions[at + 1];
    const low = decisions[at + 2];
    chance[next++] = Math.min(1, chance[test] * chance[high] + chance[test ^ 1] * chance[low]);
    chance[next++] = Math.min(1, chance[test] * chance[high ^ 1] + chance[test ^ 1] * chance[low ^ 1]);
  }
  return chance;
}
