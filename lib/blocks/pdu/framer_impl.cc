// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/pdu_coders.h>

#include "blocks/common/live_core.h"
#include "blocks/common/pdu_input.h"

#include <boost/thread/thread.hpp>

#include <algorithm>

namespace gr::fastpolar {
namespace {

class framer_impl final : public pdu_input<framer>
{
public:
    using core_pointer = live_core<::fastpolar::FrameEncoder>::pointer;

    framer_impl(const core_pointer& core, const std::vector<std::uint8_t>& word, bool packed)
        : pdu_input("fastpolar_framer", gr::io_signature::make(1, 1, 1)), d_core(core),
          d_packed(packed), d_sync_bits(word.size()),
          d_payload(core->layout().payload_bytes(packed)), d_frame(word)
    {
        d_frame.resize(d_sync_bits + d_core.coded_bits);
        // A tagged-stream block downstream needs a whole frame in this buffer at once.
        set_min_output_buffer(0, 2 * static_cast<long>(d_frame.size()));
    }

    std::uint64_t frames() const override { return d_frames; }
    void set_core(const core_pointer& core) override { d_core.set(core); }

    bool start() override
    {
        d_sent = 0; // GNU Radio has emptied its buffers, so an unfinished frame starts again.
        return true;
    }

    // The scheduler ends a source whose sender is done only when it writes nothing.
    int work(int room, gr_vector_const_void_star& /*in*/, gr_vector_void_star& out) override
    {
        int written = 0;
        while (written < room && has_pdu()) {
            if (d_sent == 0) {
                start_frame(nitems_written(0) + written);
            }
            const int count = std::min<std::size_t>(room - written, d_frame.size() - d_sent);
            std::copy_n(&d_frame[d_sent], count, static_cast<std::uint8_t*>(out[0]) + written);
            written += count;
            d_sent = (d_sent + count) % d_frame.size();
            if (d_sent == 0) {
                d_pdu = nullptr;
                ++d_frames;
            }
        }
        return written;
    }

private:
    std::string fault_in(const pmt::pmt_t& message) const override
    {
        const auto expected = [&] {
            return "; expected " + std::to_string(d_payload.size()) + " bytes";
        };
        if (!pmt::is_pair(message) || !pmt::is_u8vector(pmt::cdr(message))) {
            return "a message that is not a PDU of bytes" + expected();
        }
        const std::size_t size = pmt::length(pmt::cdr(message));
        const std::size_t whole_bytes = d_core.payload_bits / (d_packed ? 8 : 1);
        return size == d_payload.size() || (size == whole_bytes && size > 0)
                   ? ""
                   : "a PDU of " + std::to_string(size) + " bytes" + expected() + kFragmenterHint;
    }

    bool has_pdu()
    {
        while (!d_pdu && take(d_pdu)) {
            if (!d_pdu) {
                boost::this_thread::interruption_point(); // Faulty messages may never end.
            }
        }
        return d_pdu != nullptr;
    }

    void start_frame(std::uint64_t offset)
    {
        std::size_t size = 0;
        const std::uint8_t* bytes = pmt::u8vector_elements(pmt::cdr(d_pdu), size);
        d_payload.back() = 0;
        std::copy_n(bytes, size, d_payload.begin());
        d_core.get()->encode(d_payload.data(), 1, &d_frame[d_sync_bits], d_packed);

        const auto length = static_cast<long>(d_frame.size());
        add_item_tag(0, offset, d_length_key, pmt::from_long(length), alias_pmt());
        // The metadata may be any PMT, on which the dictionary functions would throw.
        for (pmt::pmt_t rest = pmt::car(d_pdu); pmt::is_pair(rest); rest = pmt::cdr(rest)) {
            const pmt::pmt_t item = pmt::car(rest);
            if (pmt::is_pair(item) && pmt::is_symbol(pmt::car(item)) &&
                pmt::car(item) != d_length_key) {
                add_item_tag(0, offset, pmt::car(item), pmt::cdr(item), alias_pmt());
            }
        }
    }

    live_core<::fastpolar::FrameEncoder> d_core;
    const bool d_packed;
    const std::size_t d_sync_bits;
    const pmt::pmt_t d_length_key = pmt::intern("packet_len");

    pmt::pmt_t d_pdu; ///< Kept until its frame's last bit is written.
    std::vector<std::uint8_t> d_payload;
    std::vector<std::uint8_t> d_frame;
    std::size_t d_sent = 0;
    std::atomic<std::uint64_t> d_frames = 0;
};

} // namespace

framer::sptr framer::make(const framer_impl::core_pointer& core,
                          const std::vector<std::uint8_t>& sync_word,
                          bool packed)
{
    return gnuradio::make_block_sptr<framer_impl>(core, sync_word, packed);
}

} // namespace gr::fastpolar
