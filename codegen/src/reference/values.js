"use strict";
// Between what a person types and the codes of a field. All numbers are BigInt, so that 32-bit
// values and decimal fractions are exact.

/** A mistake in what was typed. */
class Refusal extends Error {}

const PREFIXES = new Map([
  ["n", -9], ["u", -6], ["µ", -6], ["μ", -6], ["m", -3], ["", 0], ["k", 3], ["M", 6],
]);
const OTHER_SPELLINGS = { "°C": ["C", "degC"], "Ω": ["ohm", "ohms"] };
const LONG_TIMES = new Map([["min", 60n], ["h", 3600n]]);

const power = (exponent) => 10n ** BigInt(exponent);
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
    this.signed = data.signed === "true";
    this.offset = BigInt(data.offset ?? 0);
    this.step = BigInt(data.step ?? 1);
    this.low = this.offset + this.step * BigInt(data.min);
    this.high = this.offset + this.step * BigInt(data.max);
    this.exponent = Number(data.exponent);
    this.symbol = data.symbol;
  }

  /** The meaning of a code, or null if it has none. */
  describe(code) {
    const number = this.signed ? BigInt.asIntN(this.width, code) : code;
    const quantity = this.offset + this.step * number;
    return quantity < this.low || quantity > this.high ? null : this.format(quantity);
  }

  /** The code for what was typed. Nothing is rounded. */
  encode(text) {
    const [quantity, per] = this.symbol ? this.parse(text) : [parseInteger(text), 1n];
    if (quantity < this.low * per || quantity > this.high * per) {
      throw new Refusal(`Out of range: ${this.format(this.low)} to ${this.format(this.high)}.`);
    }
    const below = this.low + (quantity - this.low * per) / (this.step * per) * this.step;
    if (below * per !== quantity) {
      const nearest = `${this.format(below)} or ${this.format(below + this.step)}`;
      throw new Refusal(`Between two steps: use ${nearest}.`);
    }
    return BigInt.asUintN(this.width, (below - this.offset) / this.step);
  }

  /** A quantity in the field's unit, as a numerator and a denominator. */
  parse(text) {
    const found = /^([-+]?)(?=\.?\d)(\d*)\.?(\d*)\s*(.*)$/.exec(tidy(text));
    const unit = found && this.unit(found[4]);
    if (!unit) throw new Refusal(`Type a number and its unit, such as ${this.format(this.high)}.`);
    const [, sign, whole, fraction] = found;
    const digits = BigInt(whole + fraction) * unit.factor * (sign === "-" ? -1n : 1n);
    const shift = unit.exponent - this.exponent - fraction.length;
    return shift < 0 ? [digits, power(-shift)] : [digits * power(shift), 1n];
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
    const size = quantity < 0n ? -quantity : quantity;
    if (this.symbol === "s" && this.exponent === 0 && size > 0n && size % 3600n === 0n) {
      return `${quantity / 3600n} h`;
    }
    const takesPrefix = this.symbol !== "°C" && this.symbol !== "%";
    let places = 0;
    while (this.exponent + places < 0 && (!takesPrefix || size >= power(places + 3))) places += 3;
    const fraction = String(size % power(places)).padStart(places, "0").replace(/0+$/, "");
    const prefix = { "-9": "n", "-6": "µ", "-3": "m", "0": "" }[this.exponent + places];
    const number = `${size / power(places)}${fraction && "."}${fraction}`;
    return `${quantity < 0n ? "-" : ""}${number} ${prefix}${this.symbol}`;
  }
}
