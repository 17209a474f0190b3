// SPDX-License-Identifier: GPL-3.0-or-later
#include "fir.h"

#include <algorithm>

namespace fastpolar::modem {
namespace {

template <class Value>
std::vector<Value> convolve(const std::vector<Value>& values, const std::vector<Value>& taps)
{
    const int count = static_cast<int>(values.size());
    const int half_length = static_cast<int>(taps.size()) / 2;
    std::vector<Value> result(count);
    for (int lag = -half_length; lag <= half_length; ++lag) {
        const Value tap = taps[half_length + lag];
        for (int i = std::max(0, lag); i < std::min(count, count + lag); ++i) {
            result[i] += times(tap, values[i - lag]);
        }
    }
    return result;
}

} // namespace

FASTPOLAR_HOT Samples convolved(const Samples& values, const Samples& taps)
{
    return convolve(values, taps);
}

FASTPOLAR_HOT std::vector<float> convolved(const std::vector<float>& values,
                                           const std::vector<float>& taps)
{
    return convolve(values, taps);
}

} // namespace fastpolar::modem
