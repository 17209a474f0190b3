// SPDX-License-Identifier: GPL-3.0-or-later
#include "pulse.h"

#include "types.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {

double pulse(double t)
{
    // The formula is 0/0 at three points. The pulse is smooth there, so step slightly aside.
    constexpr double kNear = 1e-9;
    constexpr double kStepAside = 1e-8;
    if (t == 0 || std::abs(std::abs(4 * kRollOff * t) - 1) < kNear) {
        t += kStepAside;
    }
    const double x = 4 * kRollOff * t;
    return (std::sin(kPi * t * (1 - kRollOff)) + x * std::cos(kPi * t * (1 + kRollOff))) /
           (kPi * t * (1 - x * x));
}

double filtered_pulse(double t)
{
    constexpr int kSteps = 4; // For each symbol. The pulse is band-limited, so the sum is exact.
    double sum = 0;
    for (int i = -kPulseHalfLength * kSteps; i <= kPulseHalfLength * kSteps; ++i) {
        sum += pulse(double(i) / kSteps) * pulse(double(i) / kSteps - t);
    }
    return sum / kSteps;
}

double pulse_gain(double frequency)
{
    const double into_roll_off = std::clamp((std::abs(frequency) - 0.5) / kRollOff + 0.5, 0.0, 1.0);
    return std::cos(kPi / 2 * into_roll_off);
}

} // namespace fastpolar::modem
