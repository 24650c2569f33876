// Comes before Verilator's runtime and each model, so that RTL can neither end the
// process, nor hang it, nor write to its standard output.
#pragma once

#include <cstdint>
#include <cstdio>
#include <iostream>

#define VL_USER_FINISH
#define VL_USER_STOP
#define VL_USER_FATAL
#define VL_TIME_CONTEXT
#define VL_PRINTF regtwin::print

// For $fdisplay to descriptor 1, which does not go through VL_PRINTF.
#undef stdout
#define stdout stderr

namespace regtwin {

int print(const char* format, ...);
[[noreturn]] void endless_loop();

// Each loop of the RTL calls this with a counter local to its function.
inline void spin(uint32_t& turns) {
    if (__builtin_expect(++turns >> 24, 0)) endless_loop();
}

}  // namespace regtwin
