// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/encoder.h>

#include "frame_block.h"

#include <algorithm>
#include <stdexcept>

namespace gr::fastpolar {
namespace {

using core_ptr = std::shared_ptr<const ::fastpolar::FrameEncoder>;

// A transmitter keeps its buffers full, so a batch beyond GNU Radio's usual size is only delay.
constexpr int kBatchBits = 1 << 15;

template <class Frames>
class encoder_impl final : public Frames
{
public:
    encoder_impl(const std::string& name, const core_ptr& core, bool packed)
        : Frames(name,
                 { core->layout().payload_bytes(packed) },
                 { core->layout().coded_bits },
                 std::max(2, kBatchBits / core->layout().coded_bits)),
          d_core(core), d_packed(packed)
    {
    }

private:
    void process(const void* in, int frames, std::uint8_t* out) override
    {
        d_core->encode(static_cast<const std::uint8_t*>(in), frames, out, d_packed);
    }

    const core_ptr d_core;
    const bool d_packed;
};

template <class Frames>
auto make_encoder(const std::string& name, const core_ptr& core, bool packed)
{
    if (!core) {
        throw std::invalid_argument(name + ": core is null; it must be a FrameEncoder");
    }
    return gnuradio::make_block_sptr<encoder_impl<Frames>>(name, core, packed);
}

} // namespace

encoder::sptr encoder::make(const core_ptr& core, bool packed)
{
    return make_encoder<vector_frames<encoder>>("fastpolar_encoder", core, packed);
}

stream_encoder::sptr stream_encoder::make(const core_ptr& core, bool packed)
{
    return make_encoder<stream_frames<stream_encoder>>("fastpolar_stream_encoder", core, packed);
}

} // namespace gr::fastpolar
