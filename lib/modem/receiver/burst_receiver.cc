// SPDX-License-Identifier: GPL-3.0-or-later
#include "burst_receiver.h"

#include "modem/dsp/statistics.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace fastpolar::link {
namespace {

/// Noise shows this much evidence, at any time, frequency and phase, about once in 1e12 symbols.
/// A burst must show it, in its preamble or as a whole, because a CRC may be short or absent.
constexpr double kProof = 36;
/// What fitting the echoes could add to the evidence of noise.
constexpr double kEqualiserFreedom = 40;
/// Preambles so many symbols apart are one burst's, and the equaliser gathers them.
constexpr double kEchoSymbols = 8.5;
/// A mirror image or a side lobe, at any frequency, starts within so many symbols of its burst.
constexpr double kCopySymbols = 14;

double rate_of(const ListDecoder& decoder)
{
    return double(decoder.layout().payload_bits) / decoder.layout().coded_bits;
}

} // namespace

BurstReceiver::BurstReceiver(const AirFormat& format,
                             double range,
                             const Decoder& decoder,
                             Handler handler)
    : d_format(format), d_handler(std::move(handler)), d_search(format, range, rate_of(*decoder)),
      d_reader(format, rate_of(*decoder)), d_soft(format.coded_bits()), d_coded(format.coded_bits())
{
    use(decoder);
    d_packet.payload.resize(decoder->layout().payload_bytes(true));
}

void BurstReceiver::use(const Decoder& decoder)
{
    if (decoder != d_decoder) {
        d_decoder = decoder;
        d_encoder.emplace(decoder->layout());
    }
}

void BurstReceiver::push(const Complex* samples, std::size_t count)
{
    d_history.push(samples, count);
    advance(false);
    d_history.forget_before(settled());
}

void BurstReceiver::flush() { advance(true); }

std::uint64_t BurstReceiver::settled() const
{
    double first = d_search.settled();
    for (const Sighting& sighting : d_waiting) {
        first = std::min(first, sighting.sample);
    }
    return std::max<std::int64_t>(0, d_reader.first_sample(first));
}

/// Takes windows and bursts in the order in which their last samples came. The search goes on
/// inside bursts, so a broken one cannot hide the next.
void BurstReceiver::advance(bool ended)
{
    while (true) {
        const bool searching =
            ended ? d_search.settled() < d_history.end() : d_search.needed() <= d_history.end();
        const std::int64_t limit = searching ? d_search.needed() : d_history.end();
        if (!d_waiting.empty() &&
            ((ended && !searching) || d_reader.end_sample(d_waiting.front().sample) <= limit)) {
            d_done.push_back({ d_waiting.front() });
            d_waiting.erase(d_waiting.begin());
            receive(d_done.back());
        } else if (searching) {
            for (const Sighting& sighting : d_search.search_next_window(d_history)) {
                note(sighting);
            }
            while (!d_done.empty() &&
                   d_done.front().sighting.sample + d_format.samples() < settled()) {
                d_done.pop_front();
            }
        } else {
            return;
        }
    }
}

/// Keeps the best sighting of each burst. One a symbol rate away may be its spectrum's edge.
void BurstReceiver::note(const Sighting& sighting)
{
    const auto same = [&](const Sighting& other) { return near(sighting, other, kEchoSymbols); };
    const auto beats = [&](const Sighting& other) {
        return same(other) && other.evidence >= sighting.evidence;
    };
    const auto settles = [&](const Burst& old) {
        return old.reported ? same(old.sighting) : beats(old.sighting);
    };
    if (std::any_of(d_waiting.begin(), d_waiting.end(), beats) ||
        std::any_of(d_done.begin(), d_done.end(), settles)) {
        return;
    }
    d_waiting.erase(std::remove_if(d_waiting.begin(), d_waiting.end(), same), d_waiting.end());
    // Of two that start together the stronger goes first, since the other may be its copy.
    const auto later = [&](const Sighting& other) {
        const double symbols = (other.sample - sighting.sample) / d_format.samples_per_symbol();
        return std::abs(symbols) < kCopySymbols ? other.evidence < sighting.evidence : symbols > 0;
    };
    d_waiting.insert(std::find_if(d_waiting.begin(), d_waiting.end(), later), sighting);
}

/// Whether two preambles share a channel, and start within so many symbols.
bool BurstReceiver::near(const Sighting& a, const Sighting& b, double symbols) const
{
    const int rate = d_format.samples_per_symbol();
    return std::abs(a.sample - b.sample) < symbols * rate &&
           std::abs(std::remainder(a.frequency - b.frequency, rate)) < 1.15;
}

bool BurstReceiver::within_a_packet(const Sighting& sighting) const
{
    return std::any_of(d_done.begin(), d_done.end(), [&](const Burst& old) {
        return !old.payload.empty() && near(sighting, old.sighting, 0.9 * d_format.symbols());
    });
}

/// A late echo, or the mirror image that a radio's unequal I and Q make.
bool BurstReceiver::repeats_a_packet(const Sighting& sighting) const
{
    return std::any_of(d_done.begin(), d_done.end(), [&](const Burst& old) {
        return old.payload == d_packet.payload &&
               2 * std::abs(sighting.sample - old.sighting.sample) < d_format.samples();
    });
}

bool BurstReceiver::may_be_a_copy(const Sighting& sighting) const
{
    return std::any_of(d_done.begin(), d_done.end(), [&](const Burst& old) {
        return old.reported && std::abs(sighting.sample - old.sighting.sample) <
                                   kCopySymbols * d_format.samples_per_symbol();
    });
}

void BurstReceiver::receive(Burst& burst)
{
    const Sighting& sighting = burst.sighting;
    const bool inside = within_a_packet(sighting);
    if (inside && sighting.evidence < kProof) {
        return;
    }
    std::optional<Reading> reading = d_reader.read(d_history, sighting);
    if (!reading) {
        return;
    }
    decode(*reading);
    measure(*reading);

    const bool whole = reading->sample + (d_format.symbols() - 2) * d_format.samples_per_symbol() <
                       d_history.end();
    const bool copy = may_be_a_copy(sighting);
    const bool by_preamble = sighting.evidence >= kProof && whole && !inside && !copy;
    // Where the stream ended early, only a long CRC can vouch for the bits that never came.
    const int least_crc_bits = !whole ? 16 : copy ? 1 : 0;
    const bool vouched = d_packet.crc_ok && d_decoder->layout().crc_bits >= least_crc_bits;
    if (repeats_a_packet(sighting) ||
        !(by_preamble || (vouched && burst_evidence(*reading) >= kProof))) {
        return;
    }
    burst.reported = true;
    if (d_packet.crc_ok) {
        burst.payload = d_packet.payload;
        d_search.expect(reading->frequency);
    }
    d_handler(d_packet);
}

void BurstReceiver::decode(Reading& reading)
{
    d_packet.symbols = std::move(reading.symbols);
    const float sign = d_decoder->plan().positive_means == 1 ? -1 : 1;
    for (int bit = 0; bit < d_format.coded_bits(); ++bit) {
        const int k = d_format.position(bit);
        d_soft[bit] = sign * d_format.scrambler()[k] * d_packet.symbols[k].real();
    }
    std::uint8_t crc_ok = 0;
    DecodeOutput output;
    output.bits = d_packet.payload.data();
    output.crc_ok = &crc_ok;
    output.packed = true;
    d_decoder->decode(d_soft.data(), 1, output);
    d_packet.crc_ok = crc_ok != 0;
}

void BurstReceiver::measure(const Reading& reading)
{
    d_encoder->encode(d_packet.payload.data(), 1, d_coded.data(), true);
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
    d_packet.sample_position =
        std::max<std::int64_t>(0, std::llround(reading.sample) - kPulseReach * rate);
    d_packet.snr_db = 10 * std::log10(std::max((d_packet.crc_ok ? all : known).snr(), 1e-3));
    d_packet.frequency_offset = std::remainder(reading.frequency / rate, 1);
}

/// The evidence that the decoded burst was sent, counted so that it holds whatever the symbols'
/// sizes are: only their signs need be chance. The decoder had every payload to choose from, and
/// the tracks bend a little towards noise.
double BurstReceiver::burst_evidence(const Reading& reading) const
{
    const float trust = 2 / std::max(reading.noise, 0.1F);
    double sum = 0;
    for (int k = 0; k < d_format.symbols(); ++k) {
        sum += kLn2 - std::log1p(std::exp(-trust * d_sent[k] * d_packet.symbols[k].real()));
    }
    return sum - kLn2 * d_decoder->layout().payload_bits - d_format.symbols() / 200.0 -
           (reading.equalised ? kEqualiserFreedom : 0);
}

} // namespace fastpolar::link
