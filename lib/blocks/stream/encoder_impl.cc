// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/encoder.h>

#include "blocks/common/live_core.h"
#include "stream_frames.h"

#include <algorithm>

namespace gr::fastpolar {
namespace {

using live_encoder = live_core<::fastpolar::FrameEncoder>;
using encoder_ptr = live_encoder::pointer;

// A transmitter keeps its buffers full, so a batch beyond GNU Radio's usual size is only delay.
constexpr int kBatchBits = 1 << 15;

template <class Frames>
class encoder_impl final : public Frames
{
public:
    template <class... Framing>
    encoder_impl(const std::string& name,
                 const encoder_ptr& core,
                 bool packed,
                 const Framing&... framing)
        : Frames(name,
                 { live_encoder::layout_of(core).payload_bytes(packed) },
                 { live_encoder::layout_of(core).coded_bits },
                 std::max(2, kBatchBits / live_encoder::layout_of(core).coded_bits),
                 framing...),
          d_core(core), d_packed(packed)
    {
    }

    void set_core(const encoder_ptr& core) override { d_core.set(core); }

private:
    void process(const void* in, int frames, std::uint8_t* out) override
    {
        d_core.get()->encode(static_cast<const std::uint8_t*>(in), frames, out, d_packed);
    }

    live_encoder d_core;
    const bool d_packed;
};

} // namespace

encoder::sptr encoder::make(const encoder_ptr& core, bool packed)
{
    return gnuradio::make_block_sptr<encoder_impl<vector_frames<encoder>>>(
        "fastpolar_encoder", core, packed);
}

stream_encoder::sptr
stream_encoder::make(const encoder_ptr& core, bool packed, const std::string& frame_tag)
{
    return gnuradio::make_block_sptr<encoder_impl<stream_frames<stream_encoder>>>(
        "fastpolar_stream_encoder", core, packed, frame_tag);
}

} // namespace gr::fastpolar
