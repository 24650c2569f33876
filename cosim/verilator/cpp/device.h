// The abstract I2C slave: all that Rust knows of a verilated design.
// Only plain types cross it, so the two sides may come from different compilers.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace regtwin {

// What the calls that run clocks return. `Pins` in pins.rs reads the same bits.
// The lowest four are the wrapper's output `drives`.
enum Flag : uint32_t {
    SDA_PULLED = 1,
    SCL_PULLED = 2,
    SDA_DRIVEN_HIGH = 4,
    SCL_DRIVEN_HIGH = 8,
    SDA_MOVED = 16,
    SDA_MOVED_WHILE_SCL_HIGH = 32,
    SCL_PULLED_WHILE_HIGH = 64,
    HALTED = 128,
};

class Device {
public:
    virtual ~Device() = default;

    virtual uint32_t step(bool scl, bool sda, uint64_t clocks) noexcept = 0;
    virtual uint32_t idle(uint64_t clocks) noexcept = 0;
    virtual uint32_t ticks(uint64_t count) noexcept = 0;
    virtual uint32_t reset(uint64_t clocks) noexcept = 0;
    virtual void set_tick(bool level) noexcept = 0;

    // The caller keeps `port` and the bits within range.
    virtual void set_bits(uint32_t port, uint32_t lsb, uint32_t width, uint64_t value) noexcept = 0;
    virtual uint64_t get_bits(uint32_t port, uint32_t lsb, uint32_t width) const noexcept = 0;
    virtual void count_pulses(uint32_t port, uint32_t width) noexcept = 0;
    virtual uint32_t take_pulses(uint32_t port, uint32_t bit) noexcept = 0;
    virtual bool any_pulses() const noexcept = 0;
    virtual bool outputs_changed() noexcept = 0;

    virtual uint64_t clocks() const noexcept = 0;
    virtual uint64_t skipped_clocks() const noexcept = 0;

    // Half clocks from the master's last fall of SCL to the slave's last such action, or 0.
    virtual uint64_t sda_move_delay() const noexcept = 0;
    virtual uint64_t scl_release_delay() const noexcept = 0;

    // The text is valid until the next call that is not const.
    virtual const char* halt_reason() const noexcept = 0;
    virtual const char* take_display() noexcept = 0;

    // The file's unit of time is half a clock.
    virtual bool start_trace(const char* path) noexcept = 0;
    virtual void stop_trace() noexcept = 0;
    virtual void write_coverage(const char* path) noexcept = 0;
};

// The type of `regtwin_create`, the one symbol that a design's library exports.
using Factory = Device*(uint64_t seed, uint64_t clock_hz, bool skip_rest);

inline std::unique_ptr<Device> create(size_t factory, uint64_t seed, uint64_t clock_hz,
                                      bool skip_rest) {
    return std::unique_ptr<Device>(reinterpret_cast<Factory*>(factory)(seed, clock_hz, skip_rest));
}

}  // namespace regtwin
