// The script words each power-on value as the generator did.
const texts = () => all("label").map((label) => shown(label.textContent));
const generated = texts();
all(".reset").forEach((button) => button.click());
same(texts(), generated);

for (const [name, text, value] of [
  ["TMP117", "25.0078125 °C", "0x0C81"],
  ["SHT31", "~-44.997329 °C", "0x0001"],
  ["HUMIDITY", "20 %RH", "0x3333"],
  ["VOLUME", "-0.5 dB", "0x31"],
  ["SECONDS", "59", "0x59"],
  ["TOLERANCE", "-28.05859375 %", "0x9C0F"],
  ["BUCK", "1.54 V", "0x57"],
  ["UPTIME", "18446744073709551615", "0xFFFFFFFFFFFFFFFF"],
]) {
  same([type(field(name), text), register(name).value], ["", value]);
  type(register(name), value);
  same(shown(name), text);
}
same(type(field("BUCK"), "1.21V"), "Between two steps: use 1.2 V or 1.22 V.");
same(type(field("SECONDS"), "60"), "Out of range: 0 to 59.");
type(register("SECONDS"), "0x1A");
same(shown("SECONDS"), "invalid code 26");
type(register("CONFIG"), "0xF8");
same([shown("OVERSAMPLING"), shown("ADC")], ["X16", "invalid code 6"]);

filter("0x08");
same(listed(), ["INA228"]);
