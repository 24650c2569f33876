// Charges a cell with a GD30WS8663, and measures a 12 V rail with an INA219. For an Arduino Uno.
#include <Wire.h>

const uint8_t CHARGER = 0x07, REG01H = 0x01, REG02H = 0x02, REG05H = 0x05, REG08H = 0x08;
const uint8_t CEB = 0x08, WD_RST = 0x40, ICC_200_MA = 0x18, WATCHDOG_40_S = 0x3A;
const uint8_t MONITOR = 0x40, BUS_VOLTAGE = 0x02;

const char *const PHASES[] = {"not charging", "pre-charge", "charging", "done"};

uint16_t readRegister(uint8_t address, uint8_t reg, uint8_t bytes) {
  Wire.beginTransmission(address);
  Wire.write(reg);
  Wire.endTransmission(false);
  Wire.requestFrom(address, bytes);
  uint16_t value = 0;
  while (Wire.available()) value = value << 8 | Wire.read();
  return value;
}

void writeCharger(uint8_t reg, uint8_t value) {
  Wire.beginTransmission(CHARGER);
  Wire.write(reg);
  Wire.write(value);
  if (Wire.endTransmission() != 0) Serial.println("the charger does not answer");
}

void setup() {
  Serial.begin(115200);
  Wire.begin();
  delay(500);
  writeCharger(REG05H, WATCHDOG_40_S);
  writeCharger(REG02H, ICC_200_MA);
  writeCharger(REG01H, readRegister(CHARGER, REG01H, 1) & ~CEB);
}

void loop() {
  delay(15000);
  writeCharger(REG02H, WD_RST | ICC_200_MA);
  Serial.print(PHASES[readRegister(CHARGER, REG08H, 1) >> 3 & 3]);
  Serial.print(", rail at ");
  Serial.print((readRegister(MONITOR, BUS_VOLTAGE, 2) >> 3) * 0.004);
  Serial.println(" V");
}
