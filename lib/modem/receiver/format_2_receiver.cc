// SPDX-License-Identifier: GPL-3.0-or-later
#include "format_2_receiver.h"

#include "burst_check.h"
#include "modem/formats/crc32.h"
#include "thresholds.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fastpolar::modem {
namespace {

/// Bursts that are remembered for recognising their echoes and images: more than can overlap.
constexpr std::size_t kBurstsRemembered = 32;

/// The shortest burst sets the window, and the lowest rate the thresholds.
SearchPlan format_2_search_plan(const BurstLayout& header)
{
    const int shortest = Format2::symbols_of({ 1, PacketHeader::kKnownModes - 1 });
    SearchPlan plan(header.preamble_symbols(), shortest, header.coded_bits(), kCodeRates.front());
    // The weakest bursts are long, and one window in two shows their carrier.
    plan.windows_kept = 5;
    plan.expects_multipath = true;
    return plan;
}

} // namespace

Format2Receiver::Format2Receiver(const Format2& format,
                                 int samples_per_symbol,
                                 double search_range,
                                 std::shared_ptr<const Decoders> decoders,
                                 RepeatCombiner& combiner,
                                 Handlers handlers)
    : BurstReceiver(format.header_layout(),
                    format_2_search_plan(format.header_layout()),
                    samples_per_symbol,
                    search_range),
      d_format(format), d_decoders(std::move(decoders)), d_combiner(combiner),
      d_handlers(std::move(handlers))
{
}

/// No header makes the search skip the time that it claims, so a false one hides nothing.
void Format2Receiver::receive(Burst& burst)
{
    const Detection detection = burst.detection;
    const std::optional<DemodulatedBurst> start = demodulate(detection, layout());
    const std::optional<PacketHeader> header = start ? decode_header(*start) : std::nullopt;
    if (!header) {
        // Weak detections are frequent here, and nearly all of them are noise.
        if (detection.statistic >= kCertainStatistic && !bursts().starts_with_a_burst(detection)) {
            trace("rejected");
        }
        return;
    }
    // Noise passes the header's CRC now and then. So a header that is not certain gives an output
    // only if its payload passes too.
    Samples sent;
    d_format.map_header(*header, sent);
    const bool is_certain = burst_statistic(*start, sent, PacketHeader::kBits) >= kCertainStatistic;
    burst.reported = is_certain;
    if (is_certain) {
        expect_more_like(*start);
    }
    if (header->mode >= PacketHeader::kKnownModes) {
        if (is_certain && original_of(detection, *header, layout().symbols()) == nullptr) {
            d_handlers.unknown_mode(*header);
        }
        return;
    }
    defer(detection, d_format.layout_of(*header), [=](const BurstLayout& whole) {
        receive_payload(detection, *header, whole, is_certain);
    });
}

std::optional<PacketHeader> Format2Receiver::decode_header(const DemodulatedBurst& burst) const
{
    std::vector<float> llrs(layout().coded_bits());
    layout().demap(burst.symbols, burst.llr_scale(), llrs.data());
    std::array<std::uint8_t, PacketHeader::kBits> bits;
    std::uint8_t crc_ok = 0;
    d_decoders->front()->decode(llrs.data(), 1, { bits.data(), &crc_ok });
    return crc_ok != 0 ? std::optional(PacketHeader::from_bits(bits)) : std::nullopt;
}

void Format2Receiver::receive_payload(const Detection& detection,
                                      const PacketHeader& header,
                                      const BurstLayout& layout,
                                      bool is_certain)
{
    // An echo or an image gets a chance only if its burst failed. It shares that burst's noise, so
    // it is not a repeat, and it is not a second failure.
    Tried* const original = original_of(detection, header, layout.symbols());
    if ((original != nullptr && original->passed) || is_undecodable(detection.sample, layout)) {
        return;
    }
    std::optional<DemodulatedBurst> burst = demodulate(detection, layout);
    if (!burst) {
        trace("rejected");
        return;
    }
    std::vector<float> llrs(layout.coded_bits());
    layout.demap(burst->symbols, burst->llr_scale(), llrs.data());
    llrs = Format2::deinterleaved(Codewords(header), llrs);

    // It is tried alone first, so that nothing that is kept can spoil a good burst.
    decode_payload(header, llrs);
    const int copies =
        d_packet.crc_ok || original != nullptr ? 1 : d_combiner.combine(header, llrs);
    if (copies > 1) {
        decode_payload(header, llrs);
    }
    (original != nullptr ? *original : d_tried.back()).passed = d_packet.crc_ok;
    if (d_packet.crc_ok) {
        expect_more_like(*burst);
    } else if (!is_certain || original != nullptr || missing_symbols(burst->sample, layout) > 0) {
        return;
    }
    trace(d_packet.crc_ok ? "passed" : "failed");
    if (!d_packet.crc_ok ||
        d_combiner.deliver(header, crc32(d_packet.payload.data(), header.bytes))) {
        measure(header, layout, std::move(*burst));
        d_handlers.packet(d_packet, header, copies);
    } else {
        d_handlers.duplicate();
    }
}

void Format2Receiver::decode_payload(const PacketHeader& header, const std::vector<float>& llrs)
{
    const Codewords codewords(header);
    std::vector<std::uint8_t> bits(codewords.count * codewords.size().payload_bits);
    (*d_decoders)[codewords.code]->decode(llrs.data(), codewords.count, { bits.data() });
    d_packet.crc_ok = Format2::extract(header, bits, d_packet.payload);
}

void Format2Receiver::measure(const PacketHeader& header,
                              const BurstLayout& layout,
                              DemodulatedBurst burst)
{
    Samples sent;
    d_format.map(header, layout, d_packet.payload.data(), sent);
    d_packet.corrected_bits = wrong_bits(layout, burst, sent);
    d_packet.report = report_of(burst,
                                d_packet.crc_ok ? snr_of_all_symbols(layout, burst, sent)
                                                : snr_of_known_symbols(layout, burst));
    d_packet.symbols = std::move(burst.symbols);
}

/// Returns the burst with the same header that this one overlaps. If there is none, it returns null
/// and remembers this one, at the back of `d_tried`.
Format2Receiver::Tried*
Format2Receiver::original_of(const Detection& detection, const PacketHeader& header, int symbols)
{
    const auto found = std::find_if(d_tried.begin(), d_tried.end(), [&](const Tried& old) {
        return 2 * std::abs(detection.sample - old.sample) < symbols * samples_per_symbol() &&
               old.header.bits() == header.bits();
    });
    if (found != d_tried.end()) {
        return &*found;
    }
    if (d_tried.size() == kBurstsRemembered) {
        d_tried.pop_front();
    }
    d_tried.push_back({ header, detection.sample, false });
    return nullptr;
}

} // namespace fastpolar::modem
