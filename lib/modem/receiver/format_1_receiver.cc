// SPDX-License-Identifier: GPL-3.0-or-later
#include "format_1_receiver.h"

#include "burst_check.h"
#include "thresholds.h"

#include <utility>

namespace fastpolar::modem {

Format1Receiver::Format1Receiver(const BurstLayout& layout,
                                 int samples_per_symbol,
                                 double search_range,
                                 const Decoder& decoder,
                                 Handler handler)
    : BurstReceiver(layout, SearchPlan(layout), samples_per_symbol, search_range),
      d_handler(std::move(handler)), d_soft(layout.coded_bits()), d_coded(layout.coded_bits())
{
    use(decoder);
    d_packet.payload.resize(decoder->layout().payload_bytes(true));
}

void Format1Receiver::use(const Decoder& decoder)
{
    if (decoder != d_decoder) {
        d_decoder = decoder;
        d_encoder.emplace(decoder->layout());
    }
}

void Format1Receiver::receive(Burst& burst)
{
    const Detection& detection = burst.detection;
    if (is_part_of_a_payload(detection)) {
        return;
    }
    std::optional<DemodulatedBurst> demodulated = demodulate(detection, layout());
    if (!demodulated) {
        trace("rejected");
        return;
    }
    decode(*demodulated);
    if (overlaps_a_burst(detection, [&](const auto& old) { return old == d_packet.payload; })) {
        return;
    }
    if (!is_real(detection, *demodulated)) {
        trace("rejected");
        return;
    }
    burst.reported = true;
    if (d_packet.crc_ok) {
        burst.content = d_packet.payload;
        burst.occupied_symbols = layout().symbols();
        expect_more_like(*demodulated);
    }
    d_packet.symbols = std::move(demodulated->symbols);
    trace(d_packet.crc_ok ? "passed" : "failed");
    d_handler(d_packet);
}

void Format1Receiver::decode(const DemodulatedBurst& burst)
{
    layout().demap(burst.symbols, d_decoder->plan().positive_means == 1 ? 1 : -1, d_soft.data());
    std::uint8_t crc_ok = 0;
    d_decoder->decode(
        d_soft.data(), 1, { d_packet.payload.data(), &crc_ok, nullptr, nullptr, true });
    d_packet.crc_ok = crc_ok != 0;

    d_encoder->encode(d_packet.payload.data(), 1, d_coded.data(), true);
    layout().map(d_coded.data(), d_sent);
    d_packet.corrected_bits = wrong_bits(layout(), burst, d_sent);
    d_packet.report = report_of(burst,
                                d_packet.crc_ok ? snr_of_all_symbols(layout(), burst, d_sent)
                                                : snr_of_known_symbols(layout(), burst));
}

/// A burst is real if its preamble alone is certain, or else if its CRC and all its symbols are.
bool Format1Receiver::is_real(const Detection& detection, const DemodulatedBurst& burst) const
{
    const bool complete = missing_symbols(burst.sample, layout()) == 0;
    const bool inside = bursts().is_inside_a_burst(detection);
    const bool may_be_image = bursts().starts_with_a_burst(detection);
    if (detection.statistic >= kCertainStatistic && complete && !inside && !may_be_image) {
        return true;
    }
    const FrameLayout& code = d_decoder->layout();
    const int needed_crc_bits = !complete ? kTruncatedCrcBits : may_be_image ? 1 : 0;
    return d_packet.crc_ok && code.crc_bits >= needed_crc_bits &&
           burst_statistic(burst, d_sent, code.payload_bits) >= kCertainStatistic;
}

} // namespace fastpolar::modem
