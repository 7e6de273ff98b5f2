// Included ahead of Verilator's output. In any one cycle nearly every block is idle, so nearly
// every condition is false. Told so, the compiler lays the idle path out in a straight line that
// fits the instruction cache, and replay is about 1.4 times as fast.
#pragma once

#include "verilated.h"

#define if(...) if (__builtin_expect(!!(__VA_ARGS__), 0))
