// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "acquisition.h"
#include "air_format.h"
#include "baseband.h"
#include "demodulator.h"
#include "preamble_search.h"

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <limits>
#include <optional>
#include <vector>

namespace fastpolar::link {

struct Packet {
    std::vector<std::uint8_t> payload;
    std::vector<Complex> symbols;
    bool crc_ok = false;
    double snr_db = 0;
    double frequency_offset = 0; ///< Cycles a sample.
    std::uint64_t sample_position = 0;
    int corrected_bits = 0;
};

/// From one stream's samples to its packets. How the stream is cut into calls changes nothing.
class BurstReceiver
{
public:
    using Handler = std::function<void(const Packet&)>;

    BurstReceiver(const AirFormat& format,
                  const FrequencyGrid& grid,
                  const ListDecoder& decoder,
                  const FrameEncoder& encoder,
                  Handler handler);

    void push(const Complex* samples, std::size_t count);
    /// Ends the stream, decoding what there is of the bursts under way.
    void flush();

private:
    void consider(std::int64_t point);
    void receive_candidates();
    bool inside_last_packet(const Acquisition& start, double share) const;
    void decode(const Acquisition& start, Demodulator& demodulator);
    void measure(double frequency, const Acquisition& start);
    double burst_evidence(const Acquisition& start) const;

    const AirFormat& d_format;
    const FrequencyGrid d_grid;
    const ListDecoder& d_decoder;
    const FrameEncoder& d_encoder;
    const Handler d_handler;
    const double d_least_evidence;

    Baseband d_baseband;
    PreambleSearch d_search;
    std::optional<std::int64_t> d_peak; ///< Found, but waiting for the points that follow it.
    std::deque<Acquisition> d_candidates;
    std::optional<Demodulator> d_demodulator; ///< Of the first candidate.
    std::optional<Acquisition> d_last_candidate;
    std::optional<std::int64_t> d_last_packet_point;
    std::vector<std::uint8_t> d_last_payload;
    std::int64_t d_stream_end = std::numeric_limits<std::int64_t>::max(); ///< In points.

    Packet d_packet;
    std::vector<float> d_soft;
    std::vector<std::uint8_t> d_coded;
    std::vector<float> d_sent;
};

} // namespace fastpolar::link
