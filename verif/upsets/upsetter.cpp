// Replays frames through a top while one bit of its state is upset. ports.h lists the inputs, the
// outputs that are watched, and each register as REGISTER(name, words).
#include <cstdint>
#include <cstring>
#include <vector>

#include "model.h"

double sc_time_stamp() { return 0; }

namespace {

enum Kind { kFlip, kStuckAtZero, kStuckAtOne };

struct Register {
    size_t offset, bytes, words;
};

constexpr int kColumns = OUTPUT_COUNT + 1;  // the last is the frame's cycles

struct Bench {
    Model model;
    Vblock_events& block = model.ports;
    uint8_t* const state = reinterpret_cast<uint8_t*>(&block);
    std::vector<Register> registers;
    std::vector<std::vector<uint8_t>> snapshots;  // of the clean run, every SNAPSHOT_FRAMES

    uint8_t* target = nullptr;
    uint8_t mask = 0;
    int kind = kFlip;
    int64_t fuse = -1;  // cycles until the upset; negative while there is none to come

    void cycle() {
        model.cycle();
        if (fuse > 0) --fuse;
        if (fuse != 0) return;
        if (kind == kFlip) fuse = -1;
        if (kind == kFlip || bool(*target & mask) != (kind == kStuckAtOne)) {
            *target ^= mask;
            block.wake_all();
            model.settle();
        }
    }

    // The cycles that it took, or zero if the top has hung.
    int64_t frame(const int64_t* in, int64_t* out) {
#define INPUT(name, bits) block.name = *in++ & (UINT64_MAX >> (64 - bits));
        INPUTS
        int64_t cycles = 0;
        block.frame_valid = 1;
        model.sense();
        do {
            const bool taken = block.frame_valid && block.frame_ready;
            cycle();
            if (taken) block.frame_valid = 0, model.sense();
        } while (++cycles < HUNG_CYCLES && (block.frame_valid || !block.done));
#define OUTPUT(name, bits, is_signed) *out++ = block.name;
        OUTPUTS
        *out = cycles;
        return cycles < HUNG_CYCLES ? cycles : 0;
    }

    bool same_as(const std::vector<uint8_t>& snapshot) const {
        for (const Register& r : registers) {
            if (std::memcmp(state + r.offset, &snapshot[r.offset], r.bytes)) return false;
        }
        return true;
    }
};

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

// Runs every frame with no upset. Both arrays have a row a frame; the last output is its cycles.
void* upsetter_open(int64_t frames, const int64_t* inputs, int64_t* outputs) {
    Bench* bench = new Bench;
#define REGISTER(name, words)                                                   \
    bench->registers.push_back(                                                 \
        {size_t(reinterpret_cast<uint8_t*>(&bench->block.name) - bench->state), \
         sizeof bench->block.name, words});
    REGISTERS
    for (int level : {1, 1, 0}) {
        bench->block.rst = level;
        bench->model.sense();
        bench->cycle();
    }
    for (int64_t at = 0; at < frames; ++at) {
        if (at % SNAPSHOT_FRAMES == 0) {
            bench->snapshots.emplace_back(bench->state, bench->state + sizeof bench->block);
        }
        bench->frame(inputs + at * INPUT_COUNT, outputs + at * kColumns);
    }
    return bench;
}

void upsetter_close(void* handle) {
    Bench* bench = static_cast<Bench*>(handle);
    Verilated::threadContextp(&bench->model.context);  // a model leaves the current context
    delete bench;
}

// The upset comes after `cycle` cycles of `frame`. `outputs` must hold the clean run's, from that
// frame to `end`: they stand where the state has become the clean run's again.
void upsetter_trial(void* handle, const int64_t* inputs, int64_t* outputs, int64_t frame,
                    int64_t end, int64_t cycle, int64_t index, int64_t word, int64_t bit,
                    int64_t kind) {
    Bench& bench = *static_cast<Bench*>(handle);
    const Register& r = bench.registers[index];
    const auto& snapshot = bench.snapshots[frame / SNAPSHOT_FRAMES];
    std::memcpy(bench.state, snapshot.data(), snapshot.size());
    bench.target = bench.state + r.offset + word * (r.bytes / r.words) + bit / 8;  // little-endian
    bench.mask = 1 << bit % 8;
    bench.kind = kind;
    bench.fuse = -1;

    int64_t unused[kColumns];
    for (int64_t at = frame - frame % SNAPSHOT_FRAMES; at < frame; ++at) {
        bench.frame(inputs + at * INPUT_COUNT, unused);
    }
    bench.fuse = cycle;
    for (int64_t at = frame; at < end; ++at, outputs += kColumns) {
        const bool healed = at % SNAPSHOT_FRAMES == 0 && bench.fuse < 0 &&
                            bench.same_as(bench.snapshots[at / SNAPSHOT_FRAMES]);
        if (healed) return;
        if (bench.frame(inputs + at * INPUT_COUNT, outputs)) continue;
        for (int64_t later = 1; at + later < end; ++later) {  // a hung top's outputs stay
            std::memcpy(outputs + later * kColumns, outputs, sizeof unused);
        }
        return;
    }
}
}
