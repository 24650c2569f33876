// Plays what recorder.vh wrote to the verilated slave, checking nothing. Prints the clocks, then
// the CPU seconds. As lock-step does, it calls the function that Verilator's eval() wraps, where
// there is one: the build then defines HAS_ROOT_EVAL.
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <vector>

// The whole model is in this compile unit, so that it can be inlined.
#include "model.cpp"

namespace {

constexpr uint16_t TICK = 1 << 13;
constexpr uint8_t UNKNOWN = 2;

struct Step {
    uint32_t count;
    uint16_t others;
    uint8_t scl : 1, sda : 1;
    // `count` is of pairs of clocks, with tick high and then low.
    uint8_t strobes : 1;
    uint8_t sda_oe;

    bool same_but_for_tick(const Step& step) const {
        return scl == step.scl && sda == step.sda && (others | TICK) == (step.others | TICK);
    }
};

std::vector<Step> load(FILE* file, uint64_t& clocks) {
    std::vector<Step> steps;
    unsigned count, scl, sda, others, sda_oe;
    while (fscanf(file, "%u %u %u %u %u", &count, &scl, &sda, &others, &sda_oe) == 5) {
        clocks += count;
        Step step{count, uint16_t(others), uint8_t(scl), uint8_t(sda), 0, uint8_t(sda_oe)};
        const auto follows = [&] { return !steps.empty() && steps.back().same_but_for_tick(step); };
        if (count == 1 && follows() && steps.back().count == 1 && steps.back().others & TICK) {
            steps.pop_back();
            step.strobes = 1;
            if (follows() && steps.back().strobes) {
                step.count += steps.back().count;
                steps.pop_back();
            }
        }
        steps.push_back(step);
    }
    return steps;
}

void set_others(Vslave___024root& slave, unsigned bits) {
    const auto take = [&](int width) {
        return std::exchange(bits, bits >> width) & ((1 << width) - 1);
    };
    slave.cold_reset_clear = take(1);
    slave.fet_dis_clear = take(1);
    slave.stmr_fault = take(1);
    slave.bat_fault = take(1);
    slave.them_sd = take(1);
    slave.vbus_fault = take(1);
    slave.ntc_state = take(2);
    slave.therm_stat = take(1);
    slave.pg_stat = take(1);
    slave.ppm_stat = take(1);
    slave.chg_stat = take(2);
    slave.tick = take(1);
    slave.rst_n = take(1);
}

template <bool CHECK>
double play(const std::vector<Step>& steps) {
    VerilatedContext context;
    context.threads(1);
    Vslave model(&context);
    Vslave___024root& slave = *model.rootp;
    model.eval();
    const auto clock = [&] {
        for (int level = 0; level < 2; ++level) {
            slave.clk = level;
#ifdef HAS_ROOT_EVAL
            Vslave___024root___eval(&slave);
#else
            model.eval();
#endif
        }
    };
    const std::clock_t start = std::clock();
    unsigned others = ~0u;
    for (const Step& step : steps) {
        if (step.others != others) set_others(slave, others = step.others);
        slave.scl = step.scl;
        slave.sda_i = step.sda;
        if (step.strobes) {
            for (uint32_t i = 0; i < 2 * step.count; ++i) {
                slave.tick = ~i & 1;
                clock();
            }
        } else {
            for (uint32_t i = 0; i < step.count; ++i) clock();
        }
        if (CHECK && step.sda_oe != UNKNOWN && step.sda_oe != slave.sda_oe) {
            fprintf(stderr, "the slave answers otherwise than in lock-step\n");
            exit(1);
        }
    }
    return double(std::clock() - start) / CLOCKS_PER_SEC;
}

}  // namespace

int main(int argc, char** argv) {
    FILE* file = argc == 2 ? fopen(argv[1], "r") : nullptr;
    if (!file) return fprintf(stderr, "usage: bare_loop STIMULUS\n"), 2;
    uint64_t clocks = 0;
    const std::vector<Step> steps = load(file, clocks);
    // This pass is not timed. It shows that the stimulus is the same, and warms the caches.
    play<true>(steps);
    printf("%lu %f\n", clocks, play<false>(steps));
}
