// The script words each power-on value as the generator did.
const texts = () => all("label").map((label) => shown(label.textContent));
const generated = texts();
all(".reset").forEach((button) => button.click());
same(texts(), generated);

const [limits, count, bias] = ["LIMITS", "COUNT", "BIAS"].map(register);
type(limits, "0xC90803");
same(["HOT", "TRIM", "TAPS"].map(shown), ["-55 °C", "-32", "3"]);
same([type(field("HOT"), "−0.0625 C"), limits.value], ["", "0xFFF803"]);
same(type(field("HOT"), "-0.1 °C"), "Between two steps: use -0.125 °C or -0.0625 °C.");
same(type(field("TRIM"), "32"), "Out of range: -32 to 31.");
same(type(field("TAPS"), "2"), "Out of range: 3 to 40.");

same(shown("TICKS"), "3735928559");
same(count.parentElement.lastElementChild.textContent, "decimal 3735928559, on the bus EF BE AD DE");
same([type(field("TICKS"), "4294967295"), count.value], ["", "0xFFFFFFFF"]);
same(type(count, "0x100000000"), "Out of range: 32 bits hold 0 to 0xFFFFFFFF.");
bits(bias)[0].click();
same([bias.value, shown("OFFSET")], ["0x80000000", "-2147483648"]);
same([type(field("OFFSET"), "-2"), bias.value], ["", "0xFFFFFFFE"]);

type(register("EVENTS"), "2");
same(shown("MODE"), "invalid code 2");
choose("MODE", "Slow (10 Hz)");
same([register("EVENTS").value, field("MODE").options.length], ["0x0001", 3]);
type(register("ID"), "0x000B007A");
same([shown("BOOT"), note(field("PART"))], ["Warm", "Differs from its fixed value."]);
same([type(field("LEVEL"), "-0.9V"), register("DAC[0..2]").value], ["", "0x0E"]);

filter("0x200");
same(listed(), ["DAC[0..2]"]);
filter("0x201");
same(listed(), []);
