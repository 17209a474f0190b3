// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "types.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace fastpolar::modem {

/// The recent samples of a stream.
class SampleHistory
{
public:
    /// A value that is not finite, or whose square might not be, counts as silence.
    void push(const Complex* samples, std::size_t count)
    {
        const std::size_t old = d_samples.size();
        d_samples.insert(d_samples.end(), samples, samples + count);
        auto* parts = reinterpret_cast<float*>(d_samples.data() + old);
        for (std::size_t i = 0; i < 2 * count; ++i) {
            parts[i] = std::isless(std::abs(parts[i]), kLargestValue) ? parts[i] : 0;
        }
    }

    void forget_before(std::int64_t sample)
    {
        const std::int64_t old = std::min(sample, end()) - d_first;
        if (2 * old > static_cast<std::int64_t>(d_samples.size())) {
            d_samples.erase(d_samples.begin(), d_samples.begin() + old);
            d_first += old;
        }
    }

    /// One past the newest sample.
    std::int64_t end() const { return d_first + static_cast<std::int64_t>(d_samples.size()); }

    /// Copies `count` samples, with zeros in place of those outside the stream. Returns the part
    /// of `out` that holds real samples.
    Span copy(std::int64_t first, int count, Complex* out) const
    {
        const Span valid{ static_cast<int>(std::clamp<std::int64_t>(d_first - first, 0, count)),
                          static_cast<int>(std::clamp<std::int64_t>(end() - first, 0, count)) };
        std::fill(out, out + valid.first, 0);
        if (valid.size() > 0) {
            std::copy_n(&d_samples[first + valid.first - d_first], valid.size(), out + valid.first);
        }
        std::fill(out + valid.end, out + count, 0);
        return valid;
    }

private:
    /// A float overflows when a million squares of this size are summed and scaled.
    static constexpr float kLargestValue = 1e14F;

    Samples d_samples;
    std::int64_t d_first = 0;
};

} // namespace fastpolar::modem
