// Implements Device for one verilated design. It ends the compile unit that holds the
// model, so the model's evaluation is inlined into the clock loop.
//
// The unit defines:
//   REGTWIN_PORTS(X)       X(member) for each port beyond the fixed pins
//   REGTWIN_INPUTS(X)      the inputs among them
//   REGTWIN_OUTPUTS(X)     the outputs among them
//   REGTWIN_LAST_INSTANCE  the last module instance in the symbol table
//   REGTWIN_EDGES(X)       X(member) for each last level that Verilator keeps to find edges
//   REGTWIN_LAST_CLOCK     that of the clock, if only its rising edge matters; see rising_edge.rs
//   REGTWIN_DIRECT         regtwin_eval stands in for the public eval; see direct_eval.rs
//   REGTWIN_LAZY(X)        X(n) for each port that regtwin_refresh computes; see lazy_outputs.rs
//   REGTWIN_PURE           the next state is known to depend on nothing but the bytes of the instances
//   REGTWIN_SMALL          its C++ is short
//   REGTWIN_LARGE          its C++ is very long
//   REGTWIN_READS_TIME, REGTWIN_HAS_RESET
//   VM_TRACE, VM_COVERAGE

#include <algorithm>
#include <cmath>
#include <cstring>
#include <mutex>
#include <vector>

#include "device.h"
#include "halt.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace regtwin {
namespace {

class VerilatedDevice final : public Device {
public:
    VerilatedDevice(uint64_t seed, uint64_t clock_hz, bool skip_rest) : skip_rest_(skip_rest) {
        // Seeding one context restarts the generator of every thread.
        static std::mutex seeding;
        const std::lock_guard<std::mutex> lock(seeding);
        Verilated::threadContextp(&context_);
        context_.threads(1);
        context_.randReset(2);
        // Verilator takes a positive int, and 0 would mean a seed from the system.
        context_.randSeed(static_cast<int>((seed + 1) * 0x9E3779B97F4A7C15 >> 33 | 1));
        context_.traceEverOn(VM_TRACE);
        // Random registers break assertions, so those wait for the first reset.
        context_.assertOn(false);
        model_.reset(new Vrtl(&context_, "TOP"));
        root_ = model_->rootp;
        time_per_clock_ = std::pow(10.0, -context_.timeprecision()) / clock_hz;

        // Tables, since a statement for each of some thousand ports is slow to compile.
#define X(member) {offsetof(Vrtl___024root, member), sizeof(Vrtl___024root::member)},
        static const Span ports[] = {REGTWIN_PORTS(X){}}, inputs[] = {REGTWIN_INPUTS(X){}};
#undef X
        for (const Span& port : ports) ports_.push_back(reinterpret_cast<uint8_t*>(state() + port.offset));
        for (const Span& input : inputs) memset(state() + input.offset, 0, input.size);
        root_->clk = root_->in_reset = root_->tick = 0;
        root_->master_scl = root_->master_sda = 1;
        guarded([&] {
            model_->eval();
            apply_asynchronous_resets();
            drives_ = root_->drives;
        });
        before_.resize(state_size());
        if (!REGTWIN_HAS_RESET) power_on_.assign(state(), state() + state_size());
        outputs_changed();
    }

    ~VerilatedDevice() override {
        stop_trace();
        // The model's destructor finds its context through the thread.
        Verilated::threadContextp(&context_);
        model_.reset();
    }

    uint32_t step(bool scl, bool sda, uint64_t clocks) noexcept override {
        if (root_->master_scl != scl || root_->master_sda != sda) {
            if (root_->master_scl && !scl) scl_fell_ = sda_moved_ = scl_released_ = 2 * clocks_;
            root_->master_scl = scl;
            root_->master_sda = sda;
            wake();
        }
        return idle(clocks);
    }

    uint32_t idle(uint64_t clocks) noexcept override {
        return guarded([&] {
            if (clocks == 0) {
                evaluate();
                watch_bus(0);
            }
            repeat(clocks, 1, rest_, [&](uint64_t count) { run(count); });
        });
    }

    uint32_t ticks(uint64_t count) noexcept override {
        wake();
        return guarded([&] {
            Rest rest;
            repeat(count, 2, rest, [&](uint64_t ticks) {
                for (; ticks; --ticks) {
                    for (int level : {1, 0}) {
                        root_->tick = level;
                        settled_ = false;
                        run(1);
                    }
                }
            });
        });
    }

    uint32_t reset(uint64_t clocks) noexcept override {
        wake();
        guarded([&] {
            if (!REGTWIN_HAS_RESET) restore_power_on();
            else if (clocks_ > 0) restore_initial_values();
            root_->in_reset = 1;
            run(clocks);
            root_->in_reset = 0;
            evaluate();
            watch_bus(0);
        });
        context_.assertOn(true);
        // What random registers did before the reset took hold is no pulse and no bus traffic.
        for (Watch& watch : watches_) memset(watch.counts, 0, sizeof watch.counts);
        pending_pulses_ = 0;
        return drives_ | halted_;
    }

    void set_tick(bool level) noexcept override {
        refresh();
        root_->tick = level;
        wake();
    }

    // Verilator stores every width as little-endian words on a little-endian host.
    static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "ports are addressed by byte");

    void set_bits(uint32_t port, uint32_t lsb, uint32_t width, uint64_t value) noexcept override {
        // This reads the outputs too, while they still follow from the inputs that the logic saw.
        for (uint64_t flips = get_bits(port, lsb, width) ^ value; flips; flips &= flips - 1) {
            const uint32_t bit = lsb + __builtin_ctzll(flips);
            ports_[port][bit / 8] ^= 1 << bit % 8;
            wake();
        }
    }

    uint64_t get_bits(uint32_t port, uint32_t lsb, uint32_t width) const noexcept override {
        refresh();
        const uint8_t* byte = ports_[port] + lsb / 8;
        uint64_t value = *byte >> lsb % 8;
        for (uint32_t have = 8 - lsb % 8; have < width; have += 8) {
            value |= uint64_t{*++byte} << have;
        }
        return value & ~uint64_t{0} >> (64 - width);
    }

    void count_pulses(uint32_t port, uint32_t width) noexcept override {
#ifdef REGTWIN_LAZY
#define X(lazy) lazy,
        for (uint32_t lazy : std::initializer_list<uint32_t>{REGTWIN_LAZY(X)}) watches_lazy_ |= lazy == port;
#undef X
#endif
        for (uint32_t bit = 0; bit < width; bit += 8) {
            if (!find_watch(port, bit)) watches_.push_back({ports_[port] + bit / 8, {}});
        }
        wake();
    }

    uint32_t take_pulses(uint32_t port, uint32_t bit) noexcept override {
        Watch* watch = find_watch(port, bit);
        if (!watch) return 0;
        const uint64_t count = std::exchange(watch->counts[bit % 8], 0);
        pending_pulses_ -= count;
        return count > UINT32_MAX ? UINT32_MAX : count;
    }

    bool any_pulses() const noexcept override { return pending_pulses_ != 0; }

    bool outputs_changed() noexcept override {
        refresh();
        bool changed = false;
#if REGTWIN_LARGE
#define X(member) {offsetof(Vrtl___024root, member), sizeof(Vrtl___024root::member)},
        static const Span outputs[] = {REGTWIN_OUTPUTS(X){}};
#undef X
        if (seen_.empty()) seen_.resize(state_size());
        char* seen = seen_.data();
        for (const Span& output : outputs) {
            for (const char *byte = state() + output.offset, *end = byte + output.size; byte != end; ++byte) {
                changed |= *seen != *byte;
                *seen++ = *byte;
            }
        }
#else
#define X(member) \
    changed |= memcmp(&seen_.member, &root_->member, sizeof seen_.member) != 0; \
    memcpy(&seen_.member, &root_->member, sizeof seen_.member);
        REGTWIN_OUTPUTS(X)
#undef X
#endif
        return changed;
    }

    uint64_t clocks() const noexcept override { return clocks_; }
    uint64_t skipped_clocks() const noexcept override { return skipped_; }

    uint64_t sda_move_delay() const noexcept override { return sda_moved_ - scl_fell_; }
    uint64_t scl_release_delay() const noexcept override { return scl_released_ - scl_fell_; }

    const char* halt_reason() const noexcept override { return halt_reason_.c_str(); }

    const char* take_display() noexcept override {
        taken_display_.clear();
        taken_display_.swap(context_.display);
        return taken_display_.c_str();
    }

    bool start_trace(const char* path) noexcept override {
#if VM_TRACE
        guarded([&] {
            trace_.reset(new VerilatedVcdC);
            model_->trace(trace_.get(), 99);
            trace_->open(path);
        });
        wake();
        tracing_ = trace_ && trace_->isOpen();
#endif
        return tracing_;
    }

    void stop_trace() noexcept override {
#if VM_TRACE
        if (!tracing_) return;
        Verilated::threadContextp(&context_);
        try {
            // After a halt the first half of this clock may be in the file already.
            dump(halted_ ? 1 : 0);
            trace_->close();
        } catch (const Halt&) {
            // The disk is full. Copying the file will fail too, and report it.
        }
        tracing_ = false;
#endif
    }

    void write_coverage(const char* path) noexcept override {
#if VM_COVERAGE
        Verilated::threadContextp(&context_);
        try {
            context_.coveragep()->write(path);
        } catch (const Halt&) {
            // Points that could not be written count as not covered.
        }
#endif
    }

private:
    // The bytes of a port within the root. An empty one ends each table, so that none is empty.
    struct Span {
        uint32_t offset, size;
    };

    // How far the search for rest has come since an input last changed.
    struct Rest {
        uint64_t next_look = 4;
        uint64_t age = 0;
        bool looked = false, found = false;
    };

    // One byte of an output whose pulses are counted.
    struct Watch {
        const uint8_t* byte;
        uint64_t counts[8];
    };

    template <class Work>
    uint32_t guarded(Work work) noexcept {
        events_ = 0;
        fresh_ = false;
        if (!halted_) {
            // Setting it also writes a global, which all threads would fight over.
            if (Verilated::threadContextp() != &context_) Verilated::threadContextp(&context_);
            try {
                work();
            } catch (Halt& halt) {
                halt_reason_.swap(halt.reason);
                halted_ = HALTED;
            } catch (const std::exception& error) {
                halt_reason_ = error.what();
                halted_ = HALTED;
            }
        }
        return drives_ | events_ | halted_;
    }

    void wake() {
        rest_ = Rest{first_look_};
        settled_ = false;
    }

    // Does `count` units of work, of which `units(n)` does n. Once one leaves every byte of state as
    // it was and has no other effect, so would all the others, and only time moves on.
    template <class Units>
    void repeat(uint64_t count, uint64_t clocks_each, Rest& rest, Units units) {
        if (!REGTWIN_PURE || !skip_rest_ || tracing_) return units(count);
        // A look costs a copy and a comparison, which must be small beside what it may save.
        const uint64_t worth = 2 + state_size() / 512;
        while (count && !rest.found) {
            const uint64_t wait = rest.next_look - std::min(rest.next_look, rest.age);
            const uint64_t unwatched = count < wait + worth ? count : wait;
            units(unwatched);
            rest.age += unwatched;
            count -= unwatched;
            if (count) {
                look(rest, units);
                --count;
            }
        }
        clocks_ += count * clocks_each;
        skipped_ += count * clocks_each;
    }

    // Does one unit of work, and notes whether it changed anything.
    template <class Units>
    void look(Rest& rest, Units units) {
        const uint64_t effects = context_.effects;
        memcpy(before_.data(), state(), state_size());
        units(1);
        rest.found = effects == context_.effects && memcmp(before_.data(), state(), state_size()) == 0;
        if (&rest == &rest_ && !std::exchange(rest.looked, true)) learn(rest.found);
        ++rest.age;
        rest.next_look = rest.age + rest.age / 8 + state_size() / 512;
    }

    // Synchronisers and filters are busy for some clocks after each edge, and it is no use looking
    // sooner. This finds the age at which a third of the first looks succeed.
    void learn(bool found) {
        first_look_ = found ? std::max<uint64_t>(first_look_, 4) - 2 : std::min<uint64_t>(first_look_ + 1, 32);
    }

    // Brings the outputs up to date that a clock leaves alone.
    void refresh() const {
#ifdef REGTWIN_LAZY
        if (!std::exchange(fresh_, true)) regtwin_refresh(root_);
#endif
    }

    void evaluate(bool settled = false) {
#ifdef REGTWIN_DIRECT
        regtwin_eval(root_, settled);
#else
        model_->eval();
#endif
    }

    // Inlining Verilator's scheduler is worth a tenth of the speed of a small design. In a large
    // one it would only slow the compiler.
#if REGTWIN_SMALL
    __attribute__((flatten, noinline))
#endif
    void run(uint64_t clocks) {
        for (; clocks; --clocks) clock();
    }

    void clock() {
#ifdef REGTWIN_LAST_CLOCK
        const int first_level = settled_;
#else
        const int first_level = 0;
#endif
        // Two copies of the logic are slower than one.
#pragma GCC unroll 1
        for (int level = first_level; level < 2; ++level) {
            if (REGTWIN_READS_TIME) context_.time((clocks_ + level / 2.0) * time_per_clock_ + 0.5);
            root_->clk = level;
#ifdef REGTWIN_LAST_CLOCK
            root_->REGTWIN_LAST_CLOCK &= !settled_;
            evaluate(std::exchange(settled_, true));
#else
            evaluate();
#endif
            watch_bus(level);
            dump(level);
        }
        ++clocks_;
#ifdef REGTWIN_LAZY
        if (VL_UNLIKELY(watches_lazy_)) refresh_for_watches();
#endif
        for (Watch& watch : watches_) {
            if (VL_UNLIKELY(*watch.byte)) count_pulse(watch);
        }
    }

#ifdef REGTWIN_LAZY
    __attribute__((noinline)) void refresh_for_watches() { regtwin_refresh(root_); }
#endif

    void dump(int half) {
#if VM_TRACE
        if (tracing_) trace_->dump(2 * clocks_ + half);
#endif
    }

    void count_pulse(Watch& watch) {
        for (unsigned bits = *watch.byte; bits; bits &= bits - 1) {
            ++watch.counts[__builtin_ctz(bits)];
            ++pending_pulses_;
        }
        ++context_.effects;
    }

    Watch* find_watch(uint32_t port, uint32_t bit) {
        for (Watch& watch : watches_) {
            if (watch.byte == ports_[port] + bit / 8) return &watch;
        }
        return nullptr;
    }

    void watch_bus(int half) {
        if (VL_UNLIKELY(root_->drives != drives_)) note_drives(2 * clocks_ + half);
    }

    __attribute__((noinline)) void note_drives(uint64_t time) {
        const uint32_t now = root_->drives, changed = now ^ drives_;
        if (changed & SDA_PULLED) {
            const bool scl_high = root_->master_scl && !(now & SCL_PULLED);
            events_ |= scl_high ? SDA_MOVED | SDA_MOVED_WHILE_SCL_HIGH : SDA_MOVED;
            sda_moved_ = time;
        }
        if (changed & drives_ & SCL_PULLED) scl_released_ = time;
        if (changed & now & SCL_PULLED && root_->master_scl) events_ |= SCL_PULLED_WHILE_HIGH;
        events_ |= now & (SDA_DRIVEN_HIGH | SCL_DRIVEN_HIGH);
        drives_ = now;
        ++context_.effects;
    }

    // In hardware an asynchronous reset acts on its level. Verilator needs an edge, and a reset
    // that is active at time zero has none. So each signal gets one edge into its level, like
    // the step from X in a four-state simulator. That also clocks some logic: harmless for
    // random registers, and the others get their initial values again.
    void apply_asynchronous_resets() {
        const std::vector<char> before(state(), state() + state_size());
#define X(member) root_->member ^= 1;
        REGTWIN_EDGES(X)
#undef X
        context_.muted = true;
        model_->eval();
        if (memcmp(before.data(), state(), state_size()) != 0) {
            root_->vlSymsp->__Vm_didInit = false;
            model_->eval();
        }
        context_.muted = false;
    }

    // Runs the initialisers again, as power-on does in an FPGA. The other registers keep what they
    // hold, so one that misses its reset still shows.
    void restore_initial_values() {
        context_.assertOn(false);
        context_.muted = true;
        root_->vlSymsp->__Vm_didInit = false;
        model_->eval();
        apply_asynchronous_resets();
    }

    // RTL with no reset port starts over from its initial values. Its inputs come from outside.
    void restore_power_on() {
#if !REGTWIN_HAS_RESET
#define X(member) const auto kept_##member = root_->member;
        REGTWIN_INPUTS(X) X(master_scl) X(master_sda) X(tick)
#undef X
        memcpy(state(), power_on_.data(), state_size());
#define X(member) root_->member = kept_##member;
        REGTWIN_INPUTS(X) X(master_scl) X(master_sda) X(tick)
#undef X
#endif
    }

    // All module instances lie side by side in the symbol table, the root first.
    char* state() const { return reinterpret_cast<char*>(root_); }
    static constexpr size_t state_size() {
        return offsetof(Vrtl__Syms, REGTWIN_LAST_INSTANCE)
               + sizeof(Vrtl__Syms::REGTWIN_LAST_INSTANCE) - offsetof(Vrtl__Syms, TOP);
    }

    Context context_;
    std::unique_ptr<Vrtl> model_;
#if VM_TRACE
    std::unique_ptr<VerilatedVcdC> trace_;
#endif
    Vrtl___024root* root_;
    const bool skip_rest_;
    bool tracing_ = false;
    // The logic has seen the inputs as they are, so a clock may leave out its falling edge.
    bool settled_ = false;
    mutable bool fresh_ = false;
    bool watches_lazy_ = false;
    uint32_t drives_ = 0, events_ = 0, halted_ = 0;
    // In half clocks.
    uint64_t scl_fell_ = 0, sda_moved_ = 0, scl_released_ = 0;
    uint64_t clocks_ = 0, skipped_ = 0, pending_pulses_ = 0;
    double time_per_clock_;
    Rest rest_;
    uint64_t first_look_ = 4;
    std::vector<uint8_t*> ports_;
    std::vector<Watch> watches_;
    std::vector<char> before_, power_on_;
    std::string halt_reason_, taken_display_;
#if REGTWIN_LARGE
    std::vector<char> seen_;
#else
    struct {
#define X(member) decltype(Vrtl___024root::member) member;
        REGTWIN_OUTPUTS(X)
#undef X
    } seen_{};
#endif
};

}  // namespace
}  // namespace regtwin

extern "C" __attribute__((visibility("default"))) regtwin::Device* regtwin_create(
    uint64_t seed, uint64_t clock_hz, bool skip_rest) {
    try {
        return new regtwin::VerilatedDevice(seed, clock_hz, skip_rest);
    } catch (...) {
        return nullptr;
    }
}
