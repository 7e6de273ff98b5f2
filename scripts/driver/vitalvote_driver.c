/* SPDX-License-Identifier: Apache-2.0 */
#include "vitalvote_driver.h"

#define TRY(step)                              \
    do {                                       \
        enum vv_result outcome = (step);       \
        if (outcome != VV_OK) return outcome;  \
    } while (0)

static enum vv_result get(const struct vv_device *device, uint32_t address, uint32_t *word) {
    return device->read(device->context, address, word) ? VV_OK : VV_REFUSED;
}

static enum vv_result put(const struct vv_device *device, uint32_t address, uint32_t word) {
    return device->write(device->context, address, word) ? VV_OK : VV_REFUSED;
}

/* Closes the lock, whatever happened while it was open. */
static enum vv_result relock(const struct vv_device *device, enum vv_result result) {
    enum vv_result locked = put(device, VV_LOCK, 0);
    return result != VV_OK ? result : locked;
}

/* Writes a register that goes with the next frame, and waits until it has gone. */
static enum vv_result once(const struct vv_device *device, uint32_t address, uint32_t word) {
    TRY(put(device, address, word));
    for (unsigned waits = 0; waits < VV_PATIENCE; ++waits) {
        device->wait(device->context);
        TRY(get(device, address, &word));
        if (!word) return VV_OK;
    }
    return VV_NO_FRAMES;
}

enum vv_result vv_identify(const struct vv_device *device, bool *is_monitor) {
    uint32_t word;
    if (get(device, VV_IDENTITY, &word) != VV_OK || VV_GET(word, VV_IDENTITY_MAGIC) != VV_MAGIC ||
        VV_GET(word, VV_IDENTITY_VERSION) != VV_MAP_VERSION) {
        return VV_NOT_FOUND;
    }
    *is_monitor = VV_GET(word, VV_IDENTITY_TOP) == 2;
    return VV_OK;
}

static enum vv_result expect(const struct vv_device *device, uint32_t address, uint32_t value) {
    uint32_t word;
    TRY(get(device, address, &word));
    return word == value ? VV_OK : VV_REFUSED;
}

static enum vv_result commit(const struct vv_device *device, const struct vv_setting *settings,
                             size_t count) {
    TRY(put(device, VV_CONTROL, VV_CONTROL_DISCARD_MASK));
    for (size_t n = 0; n < count; ++n) {
        TRY(put(device, settings[n].address, settings[n].value));
        TRY(expect(device, settings[n].address, settings[n].value));
    }
    TRY(put(device, VV_CONTROL, VV_CONTROL_COMMIT_MASK));
    for (size_t n = 0; n < count; ++n) {
        TRY(expect(device, VV_IN_FORCE(settings[n].address), settings[n].value));
    }
    return VV_OK;
}

enum vv_result vv_configure(const struct vv_device *device, const struct vv_setting *settings,
                            size_t count) {
    TRY(put(device, VV_LOCK, VV_KEY));
    enum vv_result result = commit(device, settings, count);
    if (result != VV_OK) put(device, VV_CONTROL, VV_CONTROL_DISCARD_MASK);
    return relock(device, result);
}

enum vv_result vv_read_vitals(const struct vv_device *device, struct vv_vitals *vitals) {
    uint32_t ticks;
    do {
        TRY(get(device, VV_TICKS, &vitals->ticks));
        TRY(get(device, VV_RATE, &vitals->rate));
        TRY(get(device, VV_VOTE, &vitals->vote));
        TRY(get(device, VV_FAULTS, &vitals->faults));
        TRY(get(device, VV_TICKS, &ticks));
    } while (ticks != vitals->ticks);
    return VV_OK;
}

static enum vv_result get_mask(const struct vv_device *device, uint32_t lower, uint32_t upper,
                               uint64_t *mask) {
    uint32_t low, high;
    TRY(get(device, lower, &low));
    TRY(get(device, upper, &high));
    *mask = (uint64_t)high << 32 | low;
    return VV_OK;
}

enum vv_result vv_read_alarms(const struct vv_device *device, struct vv_alarms *alarms) {
    uint32_t before, after;
    do {
        TRY(get(device, VV_TICKS, &before));
        TRY(get_mask(device, VV_ALARMS_PRESENT, VV_ALARMS_PRESENT_UPPER, &alarms->present));
        TRY(get_mask(device, VV_ALARMS_KEPT, VV_ALARMS_KEPT_UPPER, &alarms->kept));
        TRY(get_mask(device, VV_ALARMS_REFUTED, VV_ALARMS_REFUTED_UPPER, &alarms->refuted));
        TRY(get_mask(device, VV_PANEL_SHOWN, VV_PANEL_SHOWN_UPPER, &alarms->shown));
        TRY(get(device, VV_TICKS, &after));
    } while (before != after);
    return VV_OK;
}

enum vv_result vv_resume(const struct vv_device *device) {
    for (unsigned waits = 0; waits < VV_PATIENCE; ++waits) {
        uint32_t faults;
        TRY(put(device, VV_FLAGS, VV_FLAGS_TIMED_OUT_MASK));
        TRY(get(device, VV_FAULTS, &faults));
        if (!(faults & VV_FAULTS_FRAMES_STOPPED_MASK)) return VV_OK;
        device->wait(device->context);
    }
    return VV_NO_FRAMES;
}

enum vv_result vv_next_event(const struct vv_device *device, struct vv_log_entry *entry) {
    uint32_t word;
    TRY(get(device, VV_EVENT, &word));
    entry->kind = (enum vv_event)VV_GET(word, VV_EVENT_EVENT_KIND);
    entry->detail = VV_GET(word, VV_EVENT_EVENT_DETAIL);
    if (entry->kind == VV_EVENT_NONE) return VV_EMPTY;
    TRY(get(device, VV_EVENT_TIME, &entry->frame));
    return put(device, VV_CONTROL, VV_CONTROL_NEXT_EVENT_MASK);
}

static enum vv_result send_curve(const struct vv_device *device, const uint16_t *spo2) {
    for (uint32_t knot = 0; knot < VV_CURVE_KNOTS; ++knot) {
        TRY(once(device, VV_CALIBRATION,
                 VV_PUT(knot, VV_CALIBRATION_CALIBRATION_KNOT) |
                     VV_PUT(spo2[knot], VV_CALIBRATION_CALIBRATION_SPO2) |
                     VV_CALIBRATION_CALIBRATION_WRITE_MASK));
    }
    return VV_OK;
}

enum vv_result vv_load_curve(const struct vv_device *device, const uint16_t spo2[VV_CURVE_KNOTS]) {
    for (uint32_t knot = 0; knot < VV_CURVE_KNOTS; ++knot) {
        if (spo2[knot] > VV_GET(~0u, VV_CALIBRATION_CALIBRATION_SPO2)) return VV_REFUSED;
    }
    TRY(put(device, VV_LOCK, VV_KEY));
    return relock(device, send_curve(device, spo2));
}

static enum vv_result send_fuzzy(const struct vv_device *device, const uint32_t *words) {
    for (uint32_t at = 0; at < VV_FUZZY_WORDS; ++at) {
        TRY(put(device, VV_FUZZY_WORD, words[at]));
        TRY(once(device, VV_FUZZY_WRITE, at | VV_FUZZY_WRITE_TABLES_WRITE_MASK));
    }
    return VV_OK;
}

enum vv_result vv_load_fuzzy(const struct vv_device *device, const uint32_t words[VV_FUZZY_WORDS]) {
    TRY(put(device, VV_LOCK, VV_KEY));
    return relock(device, send_fuzzy(device, words));
}

enum vv_result vv_save_signature(const struct vv_device *device,
                                 uint32_t words[VV_SIGNATURE_WORDS]) {
    uint32_t state;
    TRY(get(device, VV_SIGNATURE, &state));
    if (!VV_GET(state, VV_SIGNATURE_SIGNATURE_READY)) return VV_EMPTY;
    for (uint32_t at = 0; at < VV_SIGNATURE_WORDS; ++at) {
        TRY(once(device, VV_SIGNATURE_ACCESS, at | VV_SIGNATURE_ACCESS_ACCESS_READ_MASK));
        TRY(get(device, VV_SIGNATURE_OUT, &words[at]));
    }
    return VV_OK;
}

static enum vv_result send_signature(const struct vv_device *device, const uint32_t *words,
                                     uint32_t at) {
    TRY(put(device, VV_SIGNATURE_IN, words[at]));
    return once(device, VV_SIGNATURE_ACCESS, at | VV_SIGNATURE_ACCESS_ACCESS_WRITE_MASK);
}

/* The ready word goes first, so that training stops before the rest are written. */
enum vv_result vv_load_signature(const struct vv_device *device,
                                 const uint32_t words[VV_SIGNATURE_WORDS]) {
    TRY(send_signature(device, words, VV_SIGNATURE_READY_AT));
    for (uint32_t at = 0; at < VV_SIGNATURE_WORDS; ++at) {
        if (at != VV_SIGNATURE_READY_AT) TRY(send_signature(device, words, at));
    }
    return VV_OK;
}
