// The figures are those of the GD30WS8663 datasheet, section 6.6.

for (const [name, powerOn] of given.registers) same(Number(register(name).value), powerOn);
for (const [name, points] of given.scales) {
  const row = field(name).closest("tr");
  const [high, low] = row.cells[0].textContent.split(":").map(Number);
  for (const [code, quantity, unit] of points) {
    same(type(field(name), `${quantity} ${unit}`), "");
    same(parseInt(pattern(row).slice(7 - high, 8 - low), 2), code);
  }
}

// From a value to its fields.
const [reg02h, reg04h] = [register("REG02H"), register("REG04H")];
for (const text of ["0xA3", "163", "a3h", " 0b1010_0011 "]) {
  type(reg04h, "0");
  same(["VBAT_REG", "VBAT_PRE", "VRECH"].map(shown), ["3.6 V", "2.8 V", "100 mV"]);
  same(type(reg04h, text), "");
  same(["VBAT_REG", "VBAT_PRE", "VRECH"].map(shown), ["4.2 V", "3 V", "200 mV"]);
  same([pattern(reg04h), reg04h.value], ["10100011", text]);
}
type(reg02h, "0x78");
same(["REG_RST", "WD_RST", "ICC"].map(shown), [false, true, "456 mA"]);
type(reg02h, "0x39");
same([shown("ICC"), note(field("ICC"))], ["invalid code 57", "Code 57 has no meaning."]);
same(type(register("REG0AH"), "0xE1"), "Bits 0x01 are in no field.");

// From the fields to a value.
for (const text of ["4.545 V", "4545mV", "4545000 uV", "4.5450v"]) {
  type(reg04h, "0x03");
  same([type(field("VBAT_REG"), text), reg04h.value], ["", "0xFF"]);
}
field("VBAT_REG").dispatchEvent(new Event("change", { bubbles: true }));
same(shown("VBAT_REG"), "4.545 V");
choose("WATCHDOG", "40 s");
field("EN_WD_DISCHG").click();
same(register("REG05H").value, "0xBA");
bits(register("REG05H"))[2].click();
same([register("REG05H").value, shown("WATCHDOG")], ["0x9A", "Off"]);
register("REG05H").nextElementSibling.click();
same([register("REG05H").value, shown("WATCHDOG")], ["0x7A", "160 s"]);

// Refusals change nothing.
type(reg02h, "0x0F");
for (const [text, said] of [
  ["100 mA", "Between two steps: use 96 mA or 104 mA."],
  ["128.0000000000000000001 mA", "Between two steps: use 128 mA or 136 mA."],
  ["464 mA", "Out of range: 8 mA to 456 mA."],
  ["-8 mA", "Out of range: 8 mA to 456 mA."],
  ["128 MA", "Out of range: 8 mA to 456 mA."],
  ...["128", "128 mV", "0,128 A", "mA", "1 28 mA", ""].map((text) => [text, "Type a number and its unit, such as 456 mA."]),
]) {
  same([type(field("ICC"), text), field("ICC").ariaInvalid, reg02h.value], [said, "true", "0x0F"]);
}
same([type(field("ICC"), ".256A"), field("ICC").ariaInvalid, reg02h.value], ["", "false", "0x1F"]);
same(type(reg02h, "256"), "Out of range: 8 bits hold 0 to 0xFF.");
same(type(reg02h, "-1"), "Out of range: 8 bits hold 0 to 0xFF.");
for (const text of ["4F", "1 5", "1.5", "0x", ""]) {
  same(type(reg02h, text), "Type a whole number, such as 12, 0x0C or 0b1100.");
}
same(pattern(reg02h), "00011111");

filter("them_sd");
same([listed(), document.querySelector("[role=status]").textContent], [["REG09H"], "1 of 13 registers"]);
filter("0xb");
same(listed(), ["REG0BH"]);
filter("latched WATCHDOG");
same(listed(), ["REG08H"]);
filter("no such thing");
same(listed(), []);
filter("");
same(listed().length, 13);

// Every control has a name for a screen reader, and every link a target.
same(all("input, select, button").filter((c) => !(c.ariaLabel || c.labels.length || c.textContent)), []);
same(all("a").filter((link) => !document.getElementById(link.hash.slice(1))), []);
