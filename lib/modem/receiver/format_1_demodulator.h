// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_receiver.h"

#include <functional>

namespace fastpolar::modem {

/// A burst that is ready for any decoder.
struct SoftBurst {
    BurstReport report;
    std::vector<float> llrs; ///< One for each coded bit, positive for 1.
    Samples symbols;
};

/// From samples to the soft values of air format 1. With no CRC to ask, it tells bursts from noise
/// and from their own copies by their symbols alone.
class Format1Demodulator final : public BurstReceiver
{
public:
    using Handler = std::function<void(const SoftBurst&)>;

    Format1Demodulator(const BurstLayout& layout,
                       int samples_per_symbol,
                       double search_range,
                       Handler handler);

private:
    void receive(Burst& burst) override;
    bool is_real(const Detection& detection, const DemodulatedBurst& burst) const;
    bool repeats_a_burst(const Detection& detection, const std::vector<std::uint8_t>& bits) const;

    const Handler d_handler;
    SoftBurst d_burst;
};

} // namespace fastpolar::modem
