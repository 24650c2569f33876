# Builds an Arduino sketch for the Uno, and runs it on simavr against regtwin's chips.

SKETCH ?= charger/charger.ino
TEST ?= charger_test.c
REGTWIN ?= ../..
REGTWIN_LIBRARY_DIR ?= $(REGTWIN)/target/release
ARDUINO ?= /usr/share/arduino/hardware/arduino/avr
BUILD ?= target

CORE := $(ARDUINO)/cores/arduino
WIRE := $(ARDUINO)/libraries/Wire/src
VPATH := $(CORE) $(WIRE) $(WIRE)/utility
LIBRARY := $(notdir $(wildcard $(CORE)/*.c $(CORE)/*.cpp $(CORE)/*.S)) Wire.cpp twi.c

# Debian's avr-gcc lacks DECIMAL_DIG in C++, and the core's WString.cpp needs it.
AVR_FLAGS := -mmcu=atmega328p -Os -ffunction-sections -fdata-sections -DDECIMAL_DIG=9 \
	-DF_CPU=16000000L -DARDUINO=10819 -DARDUINO_AVR_UNO -DARDUINO_ARCH_AVR \
	-I$(CORE) -I$(ARDUINO)/variants/standard -I$(WIRE)
AVR_CXX := avr-g++ $(AVR_FLAGS) -std=gnu++11 -fno-exceptions -fno-threadsafe-statics

.PHONY: test
test: $(BUILD)/$(notdir $(TEST)).out $(BUILD)/$(notdir $(SKETCH)).elf
	$^

$(BUILD)/$(notdir $(TEST)).out: $(TEST) uno.c uno.h | $(BUILD)
	$(CC) -O2 -Wall -Wextra -I. -I'$(REGTWIN)/bindings/c/include' $(filter %.c,$^) -o $@ \
		-L'$(REGTWIN_LIBRARY_DIR)' -Wl,-rpath,"$$(cd '$(REGTWIN_LIBRARY_DIR)' && pwd)" \
		-lregtwin_c -lsimavr

$(BUILD)/$(notdir $(SKETCH)).elf: $(SKETCH) $(BUILD)/idle.c.o $(BUILD)/arduino.a
	$(AVR_CXX) -include Arduino.h -x c++ $< -x none $(filter-out $<,$^) -Wl,--gc-sections -o $@

$(BUILD)/arduino.a: $(LIBRARY:%=$(BUILD)/%.o)
	avr-ar rcs $@ $^

$(BUILD)/%.cpp.o: %.cpp | $(BUILD)
	$(AVR_CXX) -w -c $< -o $@

$(BUILD)/%.o: % | $(BUILD)
	avr-gcc $(AVR_FLAGS) -w -c $< -o $@

$(BUILD):
	mkdir -p $@
