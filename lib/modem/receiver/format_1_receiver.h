// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "packet.h"

#include <fastpolar/frame_encoder.h>
#include <fastpolar/list_decoder.h>

#include <functional>
#include <memory>
#include <optional>

namespace fastpolar::modem {

/// From samples to the packets of air format 1.
class Format1Receiver final : public BurstReceiver
{
public:
    using Decoder = std::shared_ptr<const ListDecoder>;
    using Handler = std::function<void(const Packet&)>;

    Format1Receiver(const BurstLayout& layout,
                    int samples_per_symbol,
                    double search_range,
                    const Decoder& decoder,
                    Handler handler);

    /// For the bursts from now on. Its code must have the first one's lengths.
    void use(const Decoder& decoder);

private:
    void receive(Burst& burst) override;
    void decode(const DemodulatedBurst& burst);
    bool is_real(const Detection& detection, const DemodulatedBurst& burst) const;

    const Handler d_handler;
    Decoder d_decoder;
    std::optional<FrameEncoder> d_encoder;

    Packet d_packet;
    std::vector<float> d_soft;
    std::vector<std::uint8_t> d_coded;
    Samples d_sent; ///< The symbols that `d_packet` would have been sent as.
};

} // namespace fastpolar::modem
