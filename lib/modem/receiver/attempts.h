// SPDX-License-Identifier: GPL-3.0-or-later
// The ways in which the receiver demodulates a burst, in the order in which it tries them.
//
// An attempt is skipped if the burst shows no sign of the fault that it is meant for. After
// each attempt whose symbols show multipath, the equaliser gets one too. The receiver stops once
// the soft values are reliable, and otherwise keeps the most reliable. The code plays no part in
// that choice, so a burst is decoded once and a wrong payload has only one chance at the CRC.
#pragma once

#include <array>

namespace fastpolar::modem {

enum AttemptStep : unsigned {
    kSuppressPulses = 1, ///< frontend/pulse_suppressor.h
    kCancelTones = 2,    ///< frontend/tone_canceller.h
    kWhiten = 4,         ///< frontend/whitening_filter.h
    kRemoveDrift = 8,    ///< sync/drift_estimator.h
};

struct Attempt {
    const char* name;
    unsigned steps;
};

inline constexpr std::array kAttempts{
    Attempt{ "tones cancelled", kCancelTones },
    Attempt{ "tones cancelled, whitened", kCancelTones | kWhiten },
    // What looked like a tone may be keyed on and off, and is then better left in.
    Attempt{ "plain", 0 },
    Attempt{ "whitened", kWhiten },
    Attempt{ "pulses suppressed, tones cancelled", kSuppressPulses | kCancelTones },
    Attempt{ "pulses suppressed, tones cancelled, whitened",
             kSuppressPulses | kCancelTones | kWhiten },
    Attempt{ "pulses suppressed", kSuppressPulses },
    Attempt{ "pulses suppressed, whitened", kSuppressPulses | kWhiten },
    Attempt{ "drift removed", kRemoveDrift },
};

} // namespace fastpolar::modem
