// A processor on the bus of a Verilated top: the three functions of a `vv_device`. Each wait sends
// the next frame on the stream, if there is one.

#include <cstdint>
#include <cstdio>

#include "model.h"

double sc_time_stamp() { return 0; }

namespace {

struct Host {
    Model model;
    const uint32_t* frames;
    int64_t left, words;

    // Holds `valid` high until it has been taken.
    void offer(uint8_t& valid, const uint8_t& ready) {
        valid = 1;
        model.sense();
        while (!ready) model.cycle();
        model.cycle();
        valid = 0;
        model.sense();
    }
};

}  // namespace

#pragma GCC visibility push(default)
extern "C" {

Host* host_open(const uint32_t* frames, int64_t count, int64_t words) {
    Host* host = new Host{{}, frames, count, words};
    for (int level : {0, 0, 1}) {
        host->model.ports.aresetn = level;
        host->model.sense();
        host->model.cycle();
    }
    return host;
}

bool host_read(Host* host, uint32_t address, uint32_t* word) {
    auto& bus = host->model.ports;
    bus.s_axi_araddr = address;
    host->offer(bus.s_axi_arvalid, bus.s_axi_arready);
    host->offer(bus.s_axi_rready, bus.s_axi_rvalid);
    *word = bus.s_axi_rdata;
    return bus.s_axi_rresp == 0;
}

bool host_write(Host* host, uint32_t address, uint32_t word) {
    auto& bus = host->model.ports;
    bus.s_axi_awaddr = address, bus.s_axi_wdata = word, bus.s_axi_wstrb = 15;
    host->offer(bus.s_axi_awvalid, bus.s_axi_awready);
    host->offer(bus.s_axi_wvalid, bus.s_axi_wready);
    host->offer(bus.s_axi_bready, bus.s_axi_bvalid);
    return bus.s_axi_bresp == 0;
}

void host_wait(Host* host) {
    auto& bus = host->model.ports;
    if (!host->left) return;
    --host->left;
    for (int64_t word = 0; word < host->words; ++word) {
        bus.s_axis_tdata = *host->frames++, bus.s_axis_tlast = word == host->words - 1;
        host->offer(bus.s_axis_tvalid, bus.s_axis_tready);
    }
    while (!bus.s_axis_tready) host->model.cycle();
}

void host_idle(Host* host, int64_t cycles) {
    while (cycles--) host->model.cycle();
}

void host_flush() { std::fflush(stdout); }
}
