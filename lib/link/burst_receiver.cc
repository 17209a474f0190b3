// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_receiver.h"

#include "evidence.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fastpolar::link {
namespace {

/// Noise shows this much evidence, at any time, frequency and phase, about once in 1e13 symbols.
/// A burst must show it, in its preamble or as a whole, because a CRC may be short or absent.
constexpr double kProof = 36;
constexpr double kLn2 = 0.6931471805599453;

/// The evidence that earns a preamble a decoding. No code works beyond capacity, so its rate says
/// how weak a useful preamble can be. The floor bounds the time spent on decoding noise.
double least_evidence(const AirFormat& format, int payload_bits)
{
    const double at_capacity =
        kLn2 * format.preamble_symbols() * payload_bits / format.coded_bits();
    const double floor = 13 + std::log(std::max(1.0, format.coded_bits() / 1024.0));
    return std::clamp(0.5 * at_capacity, floor, kProof - 6);
}

/// The search counts the quadrature noise too, and its grid may miss the peak. Noise passes the
/// cap so rarely that a higher one would save no time.
float search_threshold(const AirFormat& format, double evidence)
{
    const double in_phase_share = -std::expm1(-2 * evidence / format.preamble_symbols());
    return std::min(0.6 * in_phase_share / (2 - in_phase_share), 12.0 / format.preamble_symbols());
}

} // namespace

BurstReceiver::BurstReceiver(const AirFormat& format,
                             const FrequencyGrid& grid,
                             const ListDecoder& decoder,
                             const FrameEncoder& encoder,
                             Handler handler)
    : d_format(format), d_grid(grid), d_decoder(decoder), d_encoder(encoder),
      d_handler(std::move(handler)),
      d_least_evidence(least_evidence(format, decoder.layout().payload_bits)),
      d_baseband(format.samples_per_symbol()),
      d_search(format, grid, search_threshold(format, d_least_evidence)),
      d_soft(format.coded_bits()), d_coded(format.coded_bits())
{
    d_packet.payload.resize(decoder.layout().payload_bytes(true));
}

void BurstReceiver::push(const Complex* samples, std::size_t count)
{
    d_baseband.push(samples, count);
    // The search goes on inside bursts, so a broken one cannot hide the next.
    const int needed = 2 * d_format.preamble_symbols() + kAcquisitionReach;
    d_peak = d_peak ? d_peak : d_search.next(d_baseband);
    for (; d_peak && *d_peak + needed <= d_baseband.end(); d_peak = d_search.next(d_baseband)) {
        consider(*d_peak);
    }
    receive_candidates();
    const std::int64_t oldest =
        d_candidates.empty() ? d_peak.value_or(d_search.position()) : d_candidates.front().point;
    d_baseband.forget_before(oldest - Demodulator::kReachBack);
}

void BurstReceiver::flush()
{
    d_stream_end = d_baseband.end() + 2 * Baseband::kDelay;
    const std::vector<Complex> silence(kGuardSymbols * d_format.samples_per_symbol());
    const std::int64_t last_start = d_stream_end - 2 * d_format.preamble_symbols();
    while (!d_candidates.empty() || d_peak.value_or(d_search.position()) < last_start) {
        push(silence.data(), silence.size());
    }
}

void BurstReceiver::consider(std::int64_t point)
{
    const Acquisition found = acquire(d_baseband, d_format, d_grid, point, d_least_evidence);
    const bool seen = d_last_candidate &&
                      point - d_last_candidate->point + found.offset < d_last_candidate->offset + 1;
    if (found.evidence >= d_least_evidence && !seen) {
        d_candidates.push_back(found);
        d_last_candidate = found;
    }
}

void BurstReceiver::receive_candidates()
{
    for (; !d_candidates.empty(); d_candidates.pop_front()) {
        const Acquisition& start = d_candidates.front();
        if (start.evidence < kProof && inside_last_packet(start, 0.9)) {
            continue;
        }
        if (!d_demodulator) {
            d_demodulator.emplace(d_format, start);
        }
        if (!d_demodulator->follow(d_baseband)) {
            return;
        }
        decode(start, *d_demodulator);
        d_demodulator.reset();
    }
}

/// Whether a preamble starts within the given leading share of the last good burst.
bool BurstReceiver::inside_last_packet(const Acquisition& start, double share) const
{
    return d_last_packet_point &&
           start.point - *d_last_packet_point < share * 2 * d_format.symbols();
}

void BurstReceiver::decode(const Acquisition& start, Demodulator& demodulator)
{
    demodulator.finish(d_baseband, d_packet.symbols);
    const float sign = d_decoder.plan().positive_means == 1 ? -1 : 1;
    for (int bit = 0; bit < d_format.coded_bits(); ++bit) {
        const int k = d_format.position(bit);
        d_soft[bit] = sign * d_format.scrambler()[k] * d_packet.symbols[k].real();
    }
    std::uint8_t crc_ok = 0;
    DecodeOutput output;
    output.bits = d_packet.payload.data();
    output.crc_ok = &crc_ok;
    output.packed = true;
    d_decoder.decode(d_soft.data(), 1, output);
    d_packet.crc_ok = crc_ok != 0;

    measure(demodulator.frequency(), start);

    const bool whole = start.point + 2 * (d_format.symbols() - 2) < d_stream_end;
    const bool by_preamble = start.evidence >= kProof && whole && !inside_last_packet(start, 0.9);
    // Where the stream ended early, only a long CRC can vouch for the bits that never came.
    const bool vouched = d_packet.crc_ok && (whole || d_decoder.layout().crc_bits >= 16);
    const bool echo = inside_last_packet(start, 0.5) && d_packet.payload == d_last_payload;
    if (echo || !(by_preamble || (vouched && burst_evidence(start) >= kProof))) {
        return;
    }
    if (d_packet.crc_ok) {
        d_last_packet_point = start.point;
        d_last_payload = d_packet.payload;
    }
    d_handler(d_packet);
}

void BurstReceiver::measure(double frequency, const Acquisition& start)
{
    d_encoder.encode(d_packet.payload.data(), 1, d_coded.data(), true);
    d_format.map(d_coded.data(), d_sent);
    Match all;
    Match known;
    d_packet.corrected_bits = 0;
    for (int k = 0; k < d_format.symbols(); ++k) {
        const float value = d_packet.symbols[k].real();
        all.add(d_sent[k], value);
        if (d_format.known()[k] != 0) {
            known.add(d_sent[k], value);
        } else {
            d_packet.corrected_bits += static_cast<int>(d_sent[k] * value < 0);
        }
    }
    const int rate = d_format.samples_per_symbol();
    const std::int64_t position = std::llround((start.point + start.offset) * rate / 2);
    d_packet.sample_position = std::max<std::int64_t>(0, position - kPulseReach * rate);
    d_packet.snr_db = 10 * std::log10(std::max((d_packet.crc_ok ? all : known).snr(), 1e-3));
    d_packet.frequency_offset = frequency / (2 * kPi * rate);
}

/// The evidence that the decoded burst was sent, counted so that it holds whatever the symbols'
/// sizes are: only their signs need be chance. The decoder had every payload to choose from, and
/// the tracks bend a little towards noise.
double BurstReceiver::burst_evidence(const Acquisition& start) const
{
    const float trust = 2 / std::max(start.noise, 0.1);
    double sum = 0;
    for (int k = 0; k < d_format.symbols(); ++k) {
        sum += kLn2 - std::log1p(std::exp(-trust * d_sent[k] * d_packet.symbols[k].real()));
    }
    return sum - kLn2 * d_decoder.layout().payload_bits - d_format.symbols() / 200.0;
}

} // namespace fastpolar::link
