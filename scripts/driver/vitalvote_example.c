/* Sets limits and an SpO2 curve, and then prints the rate and the log twice a second. */
/* SPDX-License-Identifier: Apache-2.0 */
#include <inttypes.h>
#include <stdio.h>

#include "vitalvote_driver.h"

/* Only a reset ends these. */
#define FAILURES (VV_FAULTS_SAFETY_FAILED_MASK | VV_FAULTS_PARITY_ERROR_MASK)

static void print_event(const struct vv_log_entry *entry) {
    printf("frame %" PRIu32 ": ", entry->frame);
    if (entry->kind == VV_EVENT_ALARM) {
        uint32_t state = VV_GET(entry->detail, VV_DETAIL_ALARM_LOG_STATE);
        printf("alarm %" PRIu32 " %s\n", VV_GET(entry->detail, VV_DETAIL_ALARM_LOG_ALARM),
               state == VV_STATE_KEPT ? "kept" : state == VV_STATE_REJECTED ? "rejected" : "ended");
    } else {
        printf("event %d, detail %#" PRIx32 "\n", (int)entry->kind, entry->detail);
    }
}

static void print_vitals(const struct vv_vitals *vitals) {
    printf("tick %" PRIu32 ": ", vitals->ticks);
    if (vitals->faults & FAILURES) {
        printf("FAILED, %#" PRIx32 "\n", vitals->faults);
    } else if (vitals->faults & VV_FAULTS_FRAMES_STOPPED_MASK) {
        printf("frames have stopped\n");
    } else if (vitals->faults & VV_FAULTS_WRONG_RATE_MASK) {
        printf("samples come at the wrong rate, or CLOCK_HZ is wrong\n");
    } else if (VV_GET(vitals->rate, VV_RATE_VOTE_VALID)) {
        printf("%" PRIu32 " bpm\n",
               VV_GET(vitals->rate, VV_RATE_VOTE_BPM) >> VV_RATE_VOTE_BPM_FRACTION_BITS);
    } else {
        printf("no rate\n");
    }
}

/* Call this from main, with the platform's three functions in `device`. */
enum vv_result vv_example(const struct vv_device *device, uint32_t ticks) {
    static const struct vv_setting limits[] = {{VV_LOW_BPM, 45}, {VV_HIGH_BPM, 70}};
    uint16_t curve[VV_CURVE_KNOTS];
    struct vv_vitals vitals = {0};
    struct vv_log_entry entry;
    bool is_monitor = false;

    /* 105 - 20 R stands in for your probe's calibration. */
    for (unsigned knot = 0; knot < VV_CURVE_KNOTS; ++knot) curve[knot] = 8 * 105 - 20 * knot;

    enum vv_result result = vv_identify(device, &is_monitor);
    if (result == VV_OK) result = vv_configure(device, limits, sizeof limits / sizeof *limits);
    if (result == VV_OK && is_monitor) result = vv_load_curve(device, curve);
    while (result == VV_OK && vitals.ticks < ticks && !(vitals.faults & FAILURES)) {
        uint32_t last = vitals.ticks;
        device->wait(device->context);
        result = vv_read_vitals(device, &vitals);
        bool stopped = vitals.faults & VV_FAULTS_FRAMES_STOPPED_MASK;
        bool news = vitals.ticks != last || stopped || (vitals.faults & FAILURES);
        if (result != VV_OK || !news) continue;
        print_vitals(&vitals);
        while (vv_next_event(device, &entry) == VV_OK) print_event(&entry);
        if (stopped) result = vv_resume(device);
    }
    return result;
}
