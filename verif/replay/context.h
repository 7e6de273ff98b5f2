// Verilator's context, without the pool of threads that it would start. The models do not use
// them, and a forked process that frees a context waits for ever on threads that it does not have.
#pragma once

#include "verilated.h"

struct Context : VerilatedContext {
    Context() { threads(1); }

    // A model is freed through its thread's context, and Python may free one on any thread.
    void adopt() { Verilated::threadContextp(this); }
};
