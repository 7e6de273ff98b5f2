// Drives a block a cycle or an array of steps at a time, as the cocotb driver does. ports.h lists
// its ports as INPUT(name, bits) and OUTPUT(name, bits, is_signed).

#include <cstdint>

#include "Vblock.h"
#include "context.h"
#include "ports.h"
#include "verilated.h"
#if VM_COVERAGE
#include "verilated_cov.h"
#endif

double sc_time_stamp() { return 0; }

namespace {

struct Bench {
    Context context;
    Vblock block{&context};

    void cycle(bool rst, bool request) {
        block.rst = rst;
        block.REQUEST = request;
        block.clk = 0;
        block.eval();
        block.clk = 1;
        block.eval();
    }
};

int64_t extend(uint64_t value, int bits, bool is_signed) {
    const uint64_t sign = is_signed ? uint64_t{1} << (bits - 1) : 0;
    return static_cast<int64_t>((value ^ sign) - sign);
}

}  // namespace

extern "C" {

Bench* bench_open(int mutant) {
    Bench* bench = new Bench;
#if MUTATED
    bench->block.mutant = mutant;
#endif
    return bench;
}

void bench_close(Bench* bench) { delete bench; }

void bench_drive(Bench* bench, const int64_t* inputs, int64_t stride) {
#define INPUT(name, bits) bench->block.name = *inputs & (UINT64_MAX >> (64 - bits)), inputs += stride;
    INPUTS
}

void bench_read(Bench* bench, int64_t* outputs, int64_t stride) {
#define OUTPUT(name, bits, sign) *outputs = extend(bench->block.name, bits, sign), outputs += stride;
    OUTPUTS
}

int bench_done(Bench* bench) { return bench->block.done; }

void bench_cycles(Bench* bench, int count, int rst, int request) {
    while (count--) bench->cycle(rst, request);
}

// Each array has a row of `steps` values for each port. Returns the number of steps that finished.
int64_t bench_run(Bench* bench, int64_t steps, const int64_t* inputs, int64_t* outputs,
                  int64_t* cycles, int longest) {
    for (int64_t step = 0; step < steps; ++step) {
        bench_drive(bench, inputs + step, steps);
        bench->cycle(false, true);
        for (cycles[step] = 1; !bench->block.done; ++cycles[step]) {
            if (cycles[step] == longest) return step;
            bench->cycle(false, false);
        }
        bench_read(bench, outputs + step, steps);
        bench->cycle(false, false);
    }
    return steps;
}

#if VM_COVERAGE
void bench_save(Bench* bench, const char* path) { bench->context.coveragep()->write(path); }
#endif
}
