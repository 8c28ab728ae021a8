// The importance of every event, from one pass up the diagram and one down (Dutuit and Rauzy, 2001).
//
// Birnbaum importance is a difference, and so is Q with an event made impossible. In floating point either can be
// pure rounding noise. So the passes run in fixed point on integers, where a subtraction loses nothing and the whole
// error is below 2^ERROR_BITS units of the last place.

const ERROR_BITS = 48n;
const SHORT_BITS = 256n;
const LONG_BITS = 1216n; // the error is then far below the smallest float

function importances(decisions, root, failed, working) {
  const parts =
    sensitivities(decisions, root, failed, working, SHORT_BITS) ??
    sensitivities(decisions, root, failed, working, LONG_BITS);
  const top = parts.top;
  return parts.events.map(([ifFailed, ifWorking, birnbaum], event) => ({
    birnbaum,
    criticality: top ? (birnbaum / top) * failed[event] : NaN,
    diagnosis: top ? (ifFailed / top) * failed[event] : NaN,
    raw: ifFailed / top,
    rrw: top / ifWorking,
  }));
}

// Q, and for each event Q if it has failed, Q if it works, and their difference.
// Null if one of them is too small for `bits` to give a float's worth of digits.
function sensitivities(decisions, root, failed, working, bits) {
  const one = 1n << bits;
  const values = [0n];
  failed.forEach((q, event) => values.push(q <= 0.5 ? toFixed(q, bits) : one - toFixed(working[event], bits)));
  const value = (literal) => (literal & 1 ? one - values[literal >> 1] : values[literal >> 1]);
  for (let at = 0; values.length <= root >> 1; at += 3) {
    const low = value(decisions[at + 2]);
    values.push(low + ((value(decisions[at]) * (value(decisions[at + 1]) - low)) >> bits));
  }

  const slopes = values.map(() => 0n);
  const add = (literal, slope) => (slopes[literal >> 1] += literal & 1 ? -slope : slope);
  add(root, one);
  for (let slot = root >> 1; slot > failed.length; slot--) {
    const slope = slopes[slot];
    if (slope === 0n) continue;
    const at = 3 * (slot - failed.length - 1);
    const [test, high, low] = [decisions[at], decisions[at + 1], decisions[at + 2]];
    const toHigh = (slope * value(test)) >> bits;
    add(high, toHigh);
    add(low, slope - toHigh);
    add(test, (slope * (value(high) - value(low))) >> bits);
  }

  const top = value(root);
  const events = failed.map((_, event) => {
    const ifWorking = top - ((values[event + 1] * slopes[event + 1]) >> bits);
    return [ifWorking + slopes[event + 1], ifWorking, slopes[event + 1]];
  });
  const least = 1n << (ERROR_BITS + 64n);
  if (bits < LONG_BITS && [top, ...events.flat()].some((x) => -least < x && x < least)) return null;
  return { top: toFloat(top, bits), events: events.map((triple) => triple.map((x) => toFloat(x, bits))) };
}

function toFixed(chance, bits) {
  const pattern = new BigUint64Array(Float64Array.of(chance).buffer)[0];
  const exponent = pattern >> 52n;
  const fraction = BigInt.asUintN(52, pattern);
  return exponent ? (fraction + (1n << 52n)) << (exponent - 1075n + bits) : fraction << (bits - 1074n);
}

function toFloat(fixed, bits) {
  if (fixed < 0n) return 0 - toFloat(-fixed, bits);
  const dropped = Math.max(0, 4 * fixed.toString(16).length - 72);
  // In two steps, since the whole power of two may be below the smallest float.
  const power = dropped - Number(bits);
  return Number(fixed >> BigInt(dropped)) * 2 ** (power >> 1) * 2 ** (power - (power >> 1));
}
