// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "burst_demodulator.h"
#include "modem/detect/preamble_detector.h"
#include "modem/dsp/sample_history.h"
#include "modem/formats/format_1.h"

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>

#include <cstdint>
#include <deque>
#include <functional>
#include <memory>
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
    using Decoder = std::shared_ptr<const ListDecoder>;
    using Handler = std::function<void(const Packet&)>;

    /// `range` is the largest frequency offset, in cycles a symbol.
    BurstReceiver(const AirFormat& format, double range, const Decoder& decoder, Handler handler);

    /// For the bursts from now on. Its code must have the first one's lengths.
    void use(const Decoder& decoder);

    void push(const Complex* samples, std::size_t count);
    /// Ends the stream, decoding what there is of the bursts under way.
    void flush();

    /// No later packet has a `sample_position` before this one.
    std::uint64_t settled() const;

private:
    struct Burst {
        Sighting sighting;
        bool reported = false;
        std::vector<std::uint8_t> payload = {}; ///< Once its CRC has passed.
    };

    void advance(bool ended);
    void note(const Sighting& sighting);
    bool near(const Sighting& a, const Sighting& b, double symbols) const;
    bool within_a_packet(const Sighting& sighting) const;
    bool repeats_a_packet(const Sighting& sighting) const;
    bool may_be_a_copy(const Sighting& sighting) const;
    void receive(Burst& burst);
    void decode(Reading& reading);
    void measure(const Reading& reading);
    double burst_evidence(const Reading& reading) const;

    const AirFormat& d_format;
    const Handler d_handler;
    Decoder d_decoder;
    std::optional<FrameEncoder> d_encoder;

    History d_history;
    PreambleSearch d_search;
    BurstReader d_reader;
    std::vector<Sighting> d_waiting; ///< For their last samples, the earliest first.
    std::deque<Burst> d_done;

    Packet d_packet;
    std::vector<float> d_soft;
    std::vector<std::uint8_t> d_coded;
    std::vector<float> d_sent;
};

} // namespace fastpolar::link
