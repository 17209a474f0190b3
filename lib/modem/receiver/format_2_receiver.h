// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packet.h"
#include "repeat_combiner.h"

#include <fastpolar/list_decoder.h>

#include <functional>
#include <memory>

namespace fastpolar::modem {

/// From samples to the packets of air format 2. Each burst is demodulated twice: first as far as
/// its header, and then whole, with the header as training symbols.
class Format2Receiver final : public BurstReceiver
{
public:
    /// One for each of `format_2_code_sizes`.
    using Decoders = std::vector<std::shared_ptr<const ListDecoder>>;

    struct Handlers {
        /// `copies` says how many bursts' soft values were added for the packet.
        std::function<void(const Packet&, const PacketHeader&, int copies)> packet;
        std::function<void()> duplicate; ///< A packet has passed that was delivered before.
        std::function<void(const PacketHeader&)> unknown_mode;
    };

    /// `format` and `combiner` must outlive this.
    Format2Receiver(const Format2& format,
                    int samples_per_symbol,
                    double search_range,
                    std::shared_ptr<const Decoders> decoders,
                    RepeatCombiner& combiner,
                    Handlers handlers);

    /// For the bursts from now on.
    void use(std::shared_ptr<const Decoders> decoders) { d_decoders = std::move(decoders); }

private:
    /// A burst whose payload has been tried.
    struct Tried {
        PacketHeader header;
        double sample;
        bool passed;
    };

    void receive(Burst& burst) override;
    std::optional<PacketHeader> decode_header(const DemodulatedBurst& burst) const;
    void receive_payload(const Detection& detection,
                         const PacketHeader& header,
                         const BurstLayout& layout,
                         bool is_certain);
    void decode_payload(const PacketHeader& header, const std::vector<float>& llrs);
    void measure(const PacketHeader& header, const BurstLayout& layout, DemodulatedBurst burst);
    Tried* original_of(const Detection& detection, const PacketHeader& header, int symbols);

    const Format2& d_format;
    std::shared_ptr<const Decoders> d_decoders;
    RepeatCombiner& d_combiner;
    const Handlers d_handlers;
    std::deque<Tried> d_tried;
    Packet d_packet;
};

} // namespace fastpolar::modem
