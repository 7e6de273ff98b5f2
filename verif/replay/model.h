// The compiled design, in either of its two forms. ports.h says which, and for the rescheduled one
// has the code that calls its tasks.
#pragma once

#include "Vblock.h"
#include "context.h"
#include "ports.h"

#ifdef EDGE_TASKS
#include "Vblock_events.h"

struct Model {
    Context context;
    Vblock top{&context};
    Vblock_events& ports = *top.events;

    Model() { top.eval(); }
    ~Model() { context.adopt(); }

    // To be called once inputs have been changed.
    void sense() {
        ports.sense();
        settle();
    }

    void cycle() {
        EDGE_TASKS
        settle();
    }

    void settle() {
        do {
            SETTLE_TASKS
        } while (UNSETTLED);
    }
};
#else
struct Model {
    Context context;
    Vblock ports{&context};

    Model() { ports.eval(); }
    ~Model() { context.adopt(); }

    void sense() { ports.eval(); }

    void cycle() {
        for (int level : {1, 0}) {
            ports.clk = level;
            ports.eval();
        }
    }
};
#endif
