// A rescheduled board and its bench, which are two tops of one model. rig.py lists the wires between
// them in ports.h. The functions are those of verif/replay/harness.cpp.

#include <cstdint>

#include "model.h"

double sc_time_stamp() { return 0; }

namespace {

// Each side sees the other's pins as they were before the edge.
void cycle(Model& model) {
    auto& board = model.ports;
    auto& bench = model.top;
    bool changed = false;
#define PIN(name) changed |= board.name != bench.name, board.name = bench.name;
    TO_BOARD
    if (changed) model.sense();
    for (int level : {1, 0}) {
        bench.clk = level;
        bench.eval();
    }
    model.cycle();
    FROM_BOARD
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

void* bench_open() {
    Model* model = new Model;
    model->sense();
    for (int reset = 0; reset < 3; ++reset) cycle(*model);
    return model;
}

void bench_close(void* handle) { delete static_cast<Model*>(handle); }

int64_t bench_run(void* handle, int64_t steps, const int32_t* inputs, int32_t* outputs) {
    Model& model = *static_cast<Model*>(handle);
    auto& bench = model.top;
    for (int64_t step = 0; step < steps; ++step) {
        int64_t at = step;
#define INPUT(name, bits) bench.name = inputs[at] & ((uint64_t{1} << bits) - 1), at += steps;
        INPUTS
        do cycle(model);
        while (!bench.done);
        at = step;
#define OUTPUT(name, bits, is_signed) \
    outputs[at] = is_signed ? int32_t(bench.name << (32 - bits)) >> (32 - bits) : bench.name, at += steps;
        OUTPUTS
        outputs[at] = 0;
        cycle(model);
    }
    return steps;
}
}
