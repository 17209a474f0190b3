// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_check.h"

#include "modem/dsp/statistics.h"
#include "thresholds.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {

double snr_of_known_symbols(const BurstLayout& layout, const DemodulatedBurst& burst)
{
    SignCorrelation correlation;
    for (int k = 0; k < layout.symbols(); ++k) {
        if (layout.known()[k] != 0) {
            correlation.add(layout.known()[k], burst.symbols[k].real());
        }
    }
    return correlation.snr();
}

double snr_of_all_symbols(const DemodulatedBurst& burst, const Samples& sent)
{
    SignCorrelation correlation;
    for (std::size_t k = 0; k < sent.size(); ++k) {
        correlation.add(sent[k].real(), burst.symbols[k].real());
    }
    return correlation.snr();
}

int wrong_bits(const BurstLayout& layout, const DemodulatedBurst& burst, const Samples& sent)
{
    int wrong = 0;
    for (int k = 0; k < layout.symbols(); ++k) {
        wrong += static_cast<int>(layout.known()[k] == 0 &&
                                  sent[k].real() * burst.symbols[k].real() < 0);
    }
    return wrong;
}

double burst_statistic(const DemodulatedBurst& burst, const Samples& sent, int payload_bits)
{
    // An Es/N0 of 7 dB. With less noise, one wrong sign would outweigh 30 right ones.
    constexpr float kLeastAssumedNoise = 0.1F;
    const float llr_scale = 2 / std::max(burst.noise_variance, kLeastAssumedNoise);
    double sum = 0;
    for (std::size_t k = 0; k < sent.size(); ++k) {
        sum += kLn2 - std::log1p(std::exp(-llr_scale * sent[k].real() * burst.symbols[k].real()));
    }
    return sum - kLn2 * payload_bits - sent.size() / kSymbolsPerTrackerNat -
           (burst.equalised ? kEqualiserOverfit : 0);
}

} // namespace fastpolar::modem
