// Numbers as text, by the rules of relang/tables/parts.py, and text as numbers.

// JavaScript rounds an exact half up, and Python to even.
function withTieBroken(value, digits) {
  const tie = new RegExp(`^(-?(?:\\d\\.?){${digits - 1}}[02468])\\.?50*(e.*)$`).exec(value.toExponential(100));
  return tie ? Number(tie[1] + tie[2]) : value;
}

function formatNumber(exact, digits) {
  const value = Number.isFinite(exact) ? withTieBroken(exact, digits) : exact;
  if (Number.isNaN(value)) return "-";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  const [mantissa, power] = value.toExponential(digits - 1).split("e");
  const exponent = Number(power);
  const trim = (text) => (text.includes(".") ? text.replace(/\.?0+$/, "") : text);
  if (exponent >= -4 && exponent < digits) return trim(value.toFixed(digits - 1 - exponent));
  return `${trim(mantissa)}e${power[0]}${power.slice(1).padStart(2, "0")}`;
}

// A probability near 1 shows its nines, and never rounds to certainty.
function formatChance(value, complement, digits) {
  if (!(complement > 0 && complement < 1e-3)) return formatNumber(value, digits);
  if (complement < 1e-12) return `1 - ${formatNumber(complement, digits)}`;
  return formatNumber(value, Math.min(16, Math.max(digits, 3 - Math.ceil(Math.log10(complement)))));
}

// A typed probability and its complement, each rounded once from the exact decimal; null if it is not from 0 to 1.
// It reads what formatChance writes, so `1 - 1e-15` keeps all its digits.
function readChance(text) {
  const match = /^(1\s*-\s*)?(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?\s*(%)?$/i.exec(text.trim());
  if (!match) return null;
  const [, fromOne, whole, fraction = "", exponent = "0", percent] = match;
  const places = fraction.length - Number(exponent) + (percent ? 2 : 0);
  const scale = Math.max(0, places);
  const part = BigInt(whole + fraction) * 10n ** BigInt(scale - places);
  const rest = 10n ** BigInt(scale) - part;
  if (rest < 0n) return null;
  const pair = [Number(`${part}e-${scale}`), Number(`${rest}e-${scale}`)];
  return fromOne ? pair.reverse() : pair;
}
