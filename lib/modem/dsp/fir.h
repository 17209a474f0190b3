// SPDX-License-Identifier: GPL-3.0-or-later
// Finite impulse response filters.
#pragma once

#include "vectors.h"

#include <array>
#include <cstring>

namespace fastpolar::modem {

/// `kCount` outputs of `filter_with_real_taps`. Each is summed in the same order for any `kCount`.
template <int kCount>
void filter_outputs(const Complex* in,
                    int in_step,
                    const float* doubled_taps,
                    int floats,
                    Complex* out,
                    int out_step)
{
    std::array<Lanes, kCount> sums{};
    for (int i = 0; i < floats; i += kLanes, in += kLanes / 2) {
        const Lanes taps = load(doubled_taps + i);
        for (int j = 0; j < kCount; ++j) {
            sums[j] += load(in + j * in_step) * taps;
        }
    }
    for (int j = 0; j < kCount; ++j) {
        const Lanes sum = sums[j] + Lanes{ sums[j][2], sums[j][3], sums[j][0], sums[j][1] };
        std::memcpy(static_cast<void*>(out + j * out_step), &sum, sizeof(Complex));
    }
}

/// Output `i` is the dot product of an even number of taps with the input from `i * in_step` on.
/// Each tap is stored twice, once for each part of a complex value.
template <class Taps>
void filter_with_real_taps(
    const Complex* in, int in_step, const Taps& doubled_taps, int count, Complex* out, int out_step)
{
    constexpr int kAtOnce = 8;
    const int floats = static_cast<int>(doubled_taps.size());
    int i = 0;
    for (; i + kAtOnce <= count; i += kAtOnce) {
        filter_outputs<kAtOnce>(
            in + i * in_step, in_step, doubled_taps.data(), floats, out + i * out_step, out_step);
    }
    for (; i < count; ++i) {
        filter_outputs<1>(in + i * in_step, 0, doubled_taps.data(), floats, out + i * out_step, 0);
    }
}

/// Convolves with an odd number of taps, centred so that there is no delay.
Samples convolved(const Samples& values, const Samples& taps);
std::vector<float> convolved(const std::vector<float>& values, const std::vector<float>& taps);

} // namespace fastpolar::modem
