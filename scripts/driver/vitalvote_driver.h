/* A driver for vitalvote's core_axi and monitor_axi, in C99. Not a certified medical device. */
/* SPDX-License-Identifier: Apache-2.0 */
#ifndef VITALVOTE_DRIVER_H
#define VITALVOTE_DRIVER_H

#include <stdbool.h>
#include <stddef.h>

#include "vitalvote.h"

/* The platform's access to the registers. Each returns false if the bus answers SLVERR. Where that
   is a bus fault and cannot be caught, return true: settings are read back too. */
struct vv_device {
    bool (*read)(void *context, uint32_t address, uint32_t *word);
    bool (*write)(void *context, uint32_t address, uint32_t word);
    /* Returns after about a frame, 4 ms. Frames must keep coming while a table is moved. */
    void (*wait)(void *context);
    void *context;
};

enum vv_result {
    VV_OK,
    VV_NOT_FOUND, /* there is no vitalvote there, or it has another version of the map */
    VV_REFUSED,   /* a value is out of range, settings clash, or this top has no such register */
    VV_NO_FRAMES, /* no frame came within VV_PATIENCE waits */
    VV_EMPTY      /* there is no event, or no signature yet */
};

#define VV_PATIENCE 25u
#define VV_CURVE_KNOTS (VV_CALIBRATION_MAX + 1u)
#define VV_FUZZY_WORDS (VV_FUZZY_WRITE_MAX + 1u)
#define VV_SIGNATURE_WORDS (VV_SIGNATURE_ACCESS_MAX + 1u)

struct vv_setting {
    uint32_t address, value;
};

struct vv_vitals {
    uint32_t ticks;
    uint32_t faults;     /* if it is not zero, there is a fault and nothing else is valid */
    uint32_t rate, vote; /* the words VV_RATE and VV_VOTE */
};

/* Bit n of each is for the alarm whose number is n, as in `kept >> VV_ALARM_APNOEA & 1`. */
struct vv_alarms {
    uint64_t present, kept, refuted, shown;
};

struct vv_log_entry {
    uint32_t frame;
    enum vv_event kind;
    uint32_t detail; /* read it with the VV_DETAIL_ fields of its kind */
};

/* `is_monitor` is false for core_axi, which has no tables and no alarms but the vote's. */
enum vv_result vv_identify(const struct vv_device *device, bool *is_monitor);

/* All of them take effect between the same two frames, or none does. The lock is left closed. */
enum vv_result vv_configure(const struct vv_device *device, const struct vv_setting *settings,
                            size_t count);

/* The words are all of one tick. */
enum vv_result vv_read_vitals(const struct vv_device *device, struct vv_vitals *vitals);

/* Of monitor_axi. The masks are all of one tick. */
enum vv_result vv_read_alarms(const struct vv_device *device, struct vv_alarms *alarms);

/* Ends the fault `frames_stopped`. Call it once frames come again, and an invalid one has been
   sent for each that was missed. */
enum vv_result vv_resume(const struct vv_device *device);

/* Takes the oldest event out of the log. */
enum vv_result vv_next_event(const struct vv_device *device, struct vv_log_entry *entry);

/* SpO2 in eighths of a percent, at each eighth of the ratio of ratios from 0 to 2. */
enum vv_result vv_load_curve(const struct vv_device *device, const uint16_t spo2[VV_CURVE_KNOTS]);

/* The words are those of FuzzyTables.words() in Python. */
enum vv_result vv_load_fuzzy(const struct vv_device *device, const uint32_t words[VV_FUZZY_WORDS]);

enum vv_result vv_save_signature(const struct vv_device *device, uint32_t words[VV_SIGNATURE_WORDS]);
enum vv_result vv_load_signature(const struct vv_device *device,
                                 const uint32_t words[VV_SIGNATURE_WORDS]);

#endif
