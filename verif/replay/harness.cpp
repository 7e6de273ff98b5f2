// Drives any block, a whole array of steps in one call. ports.h is written for each block, and
// lists its ports as INPUT(name, bits) and OUTPUT(name, bits, is_signed).

#include <cstdint>

#include "model.h"

double sc_time_stamp() { return 0; }

namespace {

constexpr int64_t kLongestStep = 100000;  // cycles; a block that takes longer has hung

int64_t extend(uint64_t value, int bits, bool is_signed) {
    const uint64_t sign = is_signed ? uint64_t{1} << (bits - 1) : 0;
    return static_cast<int64_t>((value ^ sign) - sign);
}

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

void* bench_open() {
    Model* model = new Model;
    for (int level : {1, 1, 0}) {
        model->ports.rst = level;
        model->sense();
        model->cycle();
    }
    return model;
}

void bench_close(void* handle) { delete static_cast<Model*>(handle); }

// Each array has a row of `steps` values for each port, and a second for the upper half of a port
// of 64 bits. The last row of `outputs` takes the cycles that each step took.
// Returns the number of steps that finished.
int64_t bench_run(void* handle, int64_t steps, const int32_t* inputs, int32_t* outputs) {
    Model& model = *static_cast<Model*>(handle);
    auto& ports = model.ports;
    for (int64_t step = 0; step < steps; ++step) {
        int64_t at = step;
#define INPUT(name, bits)                                                  \
    ports.name = uint32_t(inputs[at]) & (UINT64_MAX >> (64 - bits)), at += steps; \
    if (bits > 32) ports.name |= uint64_t(inputs[at]) << 32, at += steps;
        INPUTS
        ports.REQUEST = 1;
        model.sense();
        model.cycle();
        ports.REQUEST = 0;
        model.sense();
        int64_t cycles = 1;
        for (; !ports.done; ++cycles) {
            if (cycles == kLongestStep) return step;
            model.cycle();
        }
        at = step;
#define OUTPUT(name, bits, is_signed)                                  \
    outputs[at] = extend(ports.name, bits, is_signed), at += steps; \
    if (bits > 32) outputs[at] = uint64_t(ports.name) >> 32, at += steps;
        OUTPUTS
        outputs[at] = cycles;
        if (!BACK_TO_BACK) model.cycle();
    }
    return steps;
}
}
