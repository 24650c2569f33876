// Turns whatever would end a simulation into an exception, and collects what RTL prints.
#pragma once

#include <cstdarg>
#include <string>

#include "verilated.h"

namespace regtwin {

struct Halt {
    std::string reason;
};

struct Context final : VerilatedContext {
    std::string display;
    std::string last_message;
    // Counts what a clock can do besides changing state. A clock that adds to it is not rest.
    uint64_t effects = 0;
    // Set during evaluations that the RTL did not ask for, which must not print or halt.
    bool muted = false;

    static Context& current() { return *static_cast<Context*>(Verilated::threadContextp()); }
};

int print(const char* format, ...) {
    // Only the end of a long log is kept, so that memory stays flat.
    constexpr size_t KEPT = 1 << 16;
    char text[4096];
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);

    Context& context = Context::current();
    if (context.muted) return length;
    ++context.effects;
    context.last_message = text;
    context.display += text;
    if (context.display.size() > 2 * KEPT) context.display.erase(0, KEPT);
    return length;
}

[[noreturn]] static void halt(const char* file, int line, const char* what) {
    char place[1024] = "";
    if (file && *file) snprintf(place, sizeof place, "%s:%d: ", file, line);
    throw Halt{std::string(place) + what};
}

void endless_loop() { halt(nullptr, 0, "a loop in the RTL does not end"); }

}  // namespace regtwin

void vl_finish(const char* file, int line, const char*) {
    if (regtwin::Context::current().muted) return;
    regtwin::halt(file, line, "the RTL called $finish");
}

void vl_stop(const char* file, int line, const char*) {
    if (regtwin::Context::current().muted) return;
    // $fatal, $error and assertions print their message, with its place, and then stop.
    const std::string& message = regtwin::Context::current().last_message;
    for (const char* heading : {"%Error: ", "%Fatal: "}) {
        if (const char* found = strstr(message.c_str(), heading)) {
            regtwin::halt(nullptr, 0, found + strlen(heading));
        }
    }
    regtwin::halt(file, line, "the RTL called $stop");
}

void vl_fatal(const char* file, int line, const char*, const char* message) {
    if (strstr(message, "did not converge")) {
        regtwin::halt(nullptr, 0, "the RTL does not settle: it has a combinational loop");
    }
    regtwin::halt(file, line, message);
}
