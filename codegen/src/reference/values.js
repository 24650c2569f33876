"use strict";
// Between what a person types and the codes of a field. All numbers are BigInt, so that 64-bit
// values and fractions are exact.

/** A mistake in what was typed. */
class Refusal extends Error {}

const PREFIXES = new Map([
  ["n", -9], ["u", -6], ["µ", -6], ["μ", -6], ["m", -3], ["", 0], ["k", 3], ["M", 6],
]);
const OTHER_SPELLINGS = { "°C": ["C", "degC"], "Ω": ["ohm", "ohms"] };
const LONG_TIMES = new Map([["min", 60n], ["h", 3600n]]);

const power = (exponent) => 10n ** BigInt(exponent);
const abs = (number) => (number < 0n ? -number : number);
const hex = (value, bits) => value.toString(16).toUpperCase().padStart(bits / 4, "0");
const tidy = (text) => text.trim().replaceAll("_", "").replace("−", "-");

/** Reads 79, 0x4F, 4Fh or 0b0100_1111, with or without a sign. */
function parseInteger(text) {
  const found = /^([-+]?)(?:(0x[0-9a-f]+|0b[01]+|\d+)|([0-9a-f]+)h)$/i.exec(tidy(text));
  if (!found) throw new Refusal("Type a whole number, such as 12, 0x0C or 0b1100.");
  const size = BigInt(found[2] ?? `0x${found[3]}`);
  return found[1] === "-" ? -size : size;
}

function parseRegister(text, bits) {
  const value = parseInteger(text);
  const last = (1n << BigInt(bits)) - 1n;
  if (value < 0n || value > last) {
    throw new Refusal(`Out of range: ${bits} bits hold 0 to 0x${hex(last, bits)}.`);
  }
  return value;
}

/** A field whose codes are numbers, with or without a unit. */
class NumberField {
  constructor(width, data) {
    this.width = width;
    this.sign = 1n << BigInt(width - 1);
    this.encoding = data.encoding;
    this.pieces = data.pieces.split(";").map((piece) => piece.split(",").map(BigInt));
    [this.low, this.high] = [BigInt(data.low), BigInt(data.high)];
    // A quantity is a count of 10^exponent / per of what the symbol names.
    this.exponent = Number(data.exponent);
    this.per = BigInt(data.per ?? 1);
    this.symbol = data.symbol;
  }

  /** The meaning of a code, or null if it has none. */
  describe(code) {
    let number = code;
    if (this.encoding === "Signed") number = BigInt.asIntN(this.width, code);
    if (this.encoding === "SignMagnitude" && code >= this.sign) number = this.sign - code;
    if (this.encoding === "Bcd") {
      if (/[a-f]/.test(code.toString(16))) return null;
      number = BigInt(code.toString(16));
    }
    const piece = this.pieces.find(([min, max]) => min <= number && number <= max);
    return piece ? this.format(piece[2] + piece[3] * number) : null;
  }

  /** The code for what was typed. Only a value that starts with `~` is rounded. */
  encode(text) {
    const isRough = /^\s*~/.test(text);
    const typed = text.replace(/^\s*~/, "");
    const [quantity, per] = this.symbol ? this.parse(typed) : [parseInteger(typed), 1n];
    const slack = isRough ? per / 2n : 0n;
    if (quantity < this.low * per - slack || quantity > this.high * per + slack) {
      throw new Refusal(`Out of range: ${this.format(this.low)} to ${this.format(this.high)}.`);
    }
    const near = this.pieces.flatMap(([min, max, offset, step]) => {
      const number = step ? (quantity - offset * per) / (step * per) : min;
      const numbers = [min, number - 1n, number, number + 1n, max].filter((n) => min <= n && n <= max);
      return numbers.map((n) => [n, offset + step * n]);
    });
    const gap = ([, value]) => abs(value * per - quantity);
    const nearest = (some) => some.reduce((best, each) => (gap(each) < gap(best) ? each : best));
    const [number, value] = nearest(near);
    if (value * per !== quantity && !isRough) {
      const [below, above] = [true, false].map((isBelow) =>
        this.format(nearest(near.filter(([, each]) => each * per < quantity === isBelow))[1]));
      throw new Refusal(`Between two steps: use ${below} or ${above}.`);
    }
    if (this.encoding === "Bcd") return BigInt(`0x${number}`);
    if (this.encoding === "SignMagnitude" && number < 0n) return this.sign - number;
    return BigInt.asUintN(this.width, number);
  }

  /** A quantity in the field's unit, as a numerator and a denominator. */
  parse(text) {
    const found = /^([-+]?)(?=\.?\d)(\d*)\.?(\d*)(?:\/([1-9]\d*))?\s*(.*)$/.exec(tidy(text));
    const unit = found && this.unit(found[5]);
    if (!unit) throw new Refusal(`Type a number and its unit, such as ${this.format(this.high)}.`);
    const [, sign, whole, fraction, divisor = 1] = found;
    const digits = BigInt(whole + fraction) * unit.factor * this.per * (sign === "-" ? -1n : 1n);
    const shift = unit.exponent - this.exponent - fraction.length;
    return [digits * power(Math.max(shift, 0)), BigInt(divisor) * power(Math.max(-shift, 0))];
  }

  unit(text) {
    if (this.symbol === "s" && LONG_TIMES.has(text)) {
      return { factor: LONG_TIMES.get(text), exponent: 0 };
    }
    for (const symbol of [this.symbol, ...(OTHER_SPELLINGS[this.symbol] ?? [])]) {
      const exponent = PREFIXES.get(text.slice(0, -symbol.length));
      if (exponent !== undefined && text.toLowerCase().endsWith(symbol.toLowerCase())) {
        return { factor: 1n, exponent };
      }
    }
    return null;
  }

  format(quantity) {
    if (!this.symbol) return String(quantity);
    const size = abs(quantity);
    const hour = 3600n * this.per;
    if (this.symbol === "s" && this.exponent === 0 && size > 0n && size % hour === 0n) {
      return `${quantity / hour} h`;
    }
    const takesPrefix = this.symbol !== "°C" && this.symbol !== "%";
    let moved = 0;
    while (this.exponent + moved < 0 && (!takesPrefix || size >= this.per * power(moved + 3))) moved += 3;
    const per = this.per * power(moved);
    const ends = (size * power(48)) % per === 0n;
    const places = ends ? 48 : String(this.per).length + 1 + moved;
    const fraction = String(((size % per) * power(places)) / per).padStart(places, "0").replace(/0+$/, "");
    const prefix = { "-9": "n", "-6": "µ", "-3": "m", "0": "" }[this.exponent + moved];
    const number = `${size / per}${fraction && "."}${fraction}`;
    return `${ends ? "" : "~"}${quantity < 0n ? "-" : ""}${number} ${prefix}${this.symbol}`;
  }
}
