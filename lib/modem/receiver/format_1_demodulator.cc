// SPDX-License-Identifier: GPL-3.0-or-later
#include "format_1_demodulator.h"

#include "burst_check.h"
#include "thresholds.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace fastpolar::modem {

Format1Demodulator::Format1Demodulator(const BurstLayout& layout,
                                       int samples_per_symbol,
                                       double search_range,
                                       Handler handler)
    : BurstReceiver(layout, SearchPlan(layout), samples_per_symbol, search_range),
      d_handler(std::move(handler))
{
    d_burst.llrs.resize(layout.coded_bits());
}

void Format1Demodulator::receive(Burst& burst)
{
    if (is_part_of_a_payload(burst.detection)) {
        return;
    }
    std::optional<DemodulatedBurst> demodulated = demodulate(burst.detection, layout());
    if (!demodulated || !is_real(burst.detection, *demodulated)) {
        trace("rejected");
        return;
    }
    layout().demap(demodulated->symbols, demodulated->llr_scale(), d_burst.llrs.data());
    std::vector<std::uint8_t> bits(d_burst.llrs.size());
    std::transform(
        d_burst.llrs.begin(), d_burst.llrs.end(), bits.begin(), [](float llr) { return llr > 0; });
    if (repeats_a_burst(burst.detection, bits)) {
        return;
    }
    burst.reported = true;
    burst.content = std::move(bits);
    burst.occupied_symbols = layout().symbols();
    expect_more_like(*demodulated);
    d_burst.report = report_of(*demodulated, snr_by_quadrature(*demodulated));
    d_burst.symbols = std::move(demodulated->symbols);
    trace("passed");
    d_handler(d_burst);
}

bool Format1Demodulator::is_real(const Detection& detection, const DemodulatedBurst& burst) const
{
    if (is_undecodable(burst.sample, layout())) {
        return false;
    }
    if (detection.statistic >= kCertainStatistic) {
        return true;
    }
    const double known = known_symbols_statistic(layout(), burst);
    return known >= kKnownSymbolsStatistic &&
           known + bpsk_phases_statistic(layout(), burst) >= kCertainStatistic;
}

bool Format1Demodulator::repeats_a_burst(const Detection& detection,
                                         const std::vector<std::uint8_t>& bits) const
{
    const double count = bits.size();
    const double needed = std::min(count, 0.5 * (count + kSameBitsDeviations * std::sqrt(count)));
    return overlaps_a_burst(detection, [&](const std::vector<std::uint8_t>& old) {
        return std::inner_product(
                   old.begin(), old.end(), bits.begin(), 0, std::plus<>(), std::equal_to<>()) >=
               needed;
    });
}

} // namespace fastpolar::modem
