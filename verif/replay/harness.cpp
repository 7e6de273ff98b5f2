// Drives any block, a whole array of steps in one call. ports.h is written for each block, and
// lists its ports as INPUT(name, bits) and OUTPUT(name, bits, is_signed).

#include <cstdint>

#include "Vblock.h"
#include "context.h"
#include "ports.h"
#include "verilated.h"

double sc_time_stamp() { return 0; }

namespace {

constexpr int64_t kLongestStep = 100000;  // cycles; a block that takes longer has hung

struct Bench {
    Context context;
    Vblock block{&context};

    Bench() { block.eval(); }

    void cycle() {
        for (int edge = 0; edge < EDGES_PER_CYCLE; ++edge) {
            block.clk = !block.clk;
            block.eval();
        }
    }
};

int64_t extend(uint64_t value, int bits, bool is_signed) {
    const uint64_t sign = is_signed ? uint64_t{1} << (bits - 1) : 0;
    return static_cast<int64_t>((value ^ sign) - sign);
}

}  // namespace

extern "C" {

void* bench_open() {
    Bench* bench = new Bench;
    bench->block.rst = 1;
    bench->cycle();
    bench->cycle();
    bench->block.rst = 0;
    bench->cycle();
    return bench;
}

void bench_close(void* handle) { delete static_cast<Bench*>(handle); }

// Each array has a row of `steps` values for each port. The last row of `outputs` takes the cycles
// that each step took. Returns the number of steps that finished.
int64_t bench_run(void* handle, int64_t steps, const int32_t* inputs, int32_t* outputs) {
    Bench& bench = *static_cast<Bench*>(handle);
    Vblock& block = bench.block;
    for (int64_t step = 0; step < steps; ++step) {
        int64_t at = step;
#define INPUT(name, bits) block.name = inputs[at] & ((uint64_t{1} << bits) - 1), at += steps;
        INPUTS
        block.REQUEST = 1;
        bench.cycle();
        block.REQUEST = 0;
        int64_t cycles = 1;
        for (; !block.done; ++cycles) {
            if (cycles == kLongestStep) return step;
            bench.cycle();
        }
        at = step;
#define OUTPUT(name, bits, is_signed) outputs[at] = extend(block.name, bits, is_signed), at += steps;
        OUTPUTS
        outputs[at] = cycles;
        if (!BACK_TO_BACK) bench.cycle();
    }
    return steps;
}
}
