// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/frame_sync.h>

#include "blocks/common/input_watch.h"
#include "blocks/common/radio_tags.h"
#include "blocks/common/soft_items.h"
#include "core/require.h"
#include "word_search.h"

#include <gnuradio/io_signature.h>

#include <boost/thread/thread.hpp>

#include <algorithm>
#include <atomic>
#include <cmath>

namespace gr::fastpolar {
namespace {

input_watch input_watch_for(soft_type type)
{
    constexpr std::size_t kMinValuesChecked = 256;
    input_watch::port input{ type };
    input.tells_bits_from_bytes = false; // Only a whole frame can show the difference.
    return { input, kMinValuesChecked };
}

class frame_sync_impl final : public frame_sync
{
public:
    frame_sync_impl(const word_search::settings& settings,
                    double threshold,
                    const frame_sync_options& options)
        : frame_sync("fastpolar_frame_sync",
                     gr::io_signature::make(1, 1, size_of(options.input)),
                     gr::io_signature::make(0, 0, 0)),
          d_settings(settings), d_options(options), d_search(settings),
          d_input(input_watch_for(options.input))
    {
        set_threshold(threshold);
        message_port_register_out(d_out);
    }

    std::uint64_t frames() const override { return d_frames; }
    double threshold() const override { return d_threshold; }

    void set_threshold(double threshold) override
    {
        if (!(threshold > 0 && threshold <= 1)) {
            throw std::invalid_argument("threshold must be above 0 and at most 1, not " +
                                        std::to_string(threshold));
        }
        d_threshold = threshold;
    }

    // GNU Radio has emptied its buffers and counts from 0, so this is another stream.
    bool start() override
    {
        d_search = word_search(d_settings);
        d_radio = radio_tags(d_options.rate);
        return true;
    }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        if (const std::string warning = d_input.examine(inputs[0], items); !warning.empty()) {
            d_logger->warn("{}", warning);
        }
        get_tags_in_window(d_tags, 0, 0, items);
        d_radio.note(d_tags);
        with_items(d_options.input, inputs[0], [&](const auto* in) { take(in, items); });
        while (const auto match = d_search.next(static_cast<float>(d_threshold))) {
            publish(*match);
            boost::this_thread::interruption_point(); // One call can find many long frames.
        }
        d_radio.forget_before(d_search.position());
        return items;
    }

private:
    template <class Soft>
    void take(const Soft* in, int items)
    {
        std::copy_n(in, items, d_search.append(items));
    }

    void take(const std::uint8_t* in, int items)
    {
        const bool hard = d_options.input == soft_type::bits;
        std::transform(in, in + items, d_search.append(items), [=](int byte) {
            return static_cast<float>(hard ? 2 * (byte & 1) - 1 : byte - 128);
        });
    }

    void publish(const word_search::match& match)
    {
        const pmt::pmt_t frame = pmt::make_f32vector(d_settings.frame_bits, 0);
        std::size_t size = 0;
        d_search.copy_frame(match, pmt::f32vector_writable_elements(frame, size));
        pmt::pmt_t metadata = d_radio.added_to(pmt::make_dict(), match.position);
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            metadata = pmt::dict_add(metadata, pmt::intern(key), value);
        };
        add("symbol_position", pmt::from_uint64(match.position));
        add("correlation", pmt::from_double(match.correlation));
        add("inverted", pmt::from_bool(match.quarter_turns == 2));
        if (d_settings.qpsk) {
            add("rotation", pmt::from_long(90 * match.quarter_turns));
        }
        ++d_frames;
        message_port_pub(d_out, pmt::cons(metadata, frame));
    }

    const word_search::settings d_settings;
    const frame_sync_options d_options;
    const pmt::pmt_t d_out = pmt::intern("out");
    word_search d_search;
    radio_tags d_radio;
    input_watch d_input;
    std::vector<gr::tag_t> d_tags;
    std::atomic<double> d_threshold = 1;
    std::atomic<std::uint64_t> d_frames = 0;
};

} // namespace

frame_sync::sptr frame_sync::make(const std::vector<std::uint8_t>& sync_word,
                                  int frame_bits,
                                  double threshold,
                                  bool allow_inverted,
                                  const frame_sync_options& options)
{
    using ::fastpolar::require;
    require(!sync_word.empty(), "sync_word must hold at least one bit");
    if (frame_bits < 1) {
        throw std::invalid_argument("frame_bits must be at least 1, not " +
                                    std::to_string(frame_bits));
    }
    if (options.qpsk && sync_word.size() % 2 != 0) {
        throw std::invalid_argument("with qpsk, sync_word must hold an even number of bits, not " +
                                    std::to_string(sync_word.size()));
    }
    require(!options.qpsk || allow_inverted,
            "with qpsk, allow_inverted must be true: half a turn inverts every bit");
    require(options.rate >= 0 && std::isfinite(options.rate), "rate must be finite, and 0 or more");
    const word_search::settings settings{
        sync_word, static_cast<std::size_t>(frame_bits), allow_inverted, options.qpsk
    };
    return gnuradio::make_block_sptr<frame_sync_impl>(settings, threshold, options);
}

} // namespace gr::fastpolar
