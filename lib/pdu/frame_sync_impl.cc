// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/frame_sync.h>

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cfloat>
#include <cmath>
#include <stdexcept>

namespace gr::fastpolar {
namespace {

/// Positions scored together, so that the loops vectorise and stay in the first-level cache.
constexpr std::size_t kTile = 512;

class frame_sync_impl final : public frame_sync
{
public:
    frame_sync_impl(const std::vector<std::uint8_t>& word,
                    int frame_bits,
                    double threshold,
                    bool allow_inverted)
        : frame_sync("fastpolar_frame_sync",
                     gr::io_signature::make(1, 1, sizeof(float)),
                     gr::io_signature::make(0, 0, 0)),
          d_frame_bits(frame_bits), d_reach(std::min(word.size() - 1, d_frame_bits)),
          d_threshold(static_cast<float>(threshold)), d_allow_inverted(allow_inverted),
          d_clean(kTile + word.size() - 1)
    {
        for (const std::uint8_t bit : word) {
            d_signs.push_back(bit != 0 ? 1 : -1);
        }
        message_port_register_out(d_out);
    }

    std::uint64_t frames() const override { return d_frames; }

    int work(int items, gr_vector_const_void_star& inputs, gr_vector_void_star&) override
    {
        const auto* in = static_cast<const float*>(inputs[0]);
        d_values.insert(d_values.end(), in, in + items);
        while (d_scores.size() + d_signs.size() <= d_values.size()) {
            score_tile();
        }
        for (; d_next + d_signs.size() + d_frame_bits <= d_values.size(); ++d_next) {
            if (is_peak(d_next)) {
                publish(d_next);
            }
        }
        forget_the_past();
        return items;
    }

private:
    /// Every window is summed afresh, in doubles. A running sum would remember a huge value, and
    /// would depend on how the scheduler cuts the stream.
    void score_tile()
    {
        const std::size_t first = d_scores.size();
        const std::size_t length = d_signs.size();
        const std::size_t count = std::min(kTile, d_values.size() + 1 - length - first);
        for (std::size_t i = 0; i < count + length - 1; ++i) {
            const float value = d_values[first + i];
            d_clean[i] = std::isnan(value) ? 0 : std::clamp(value, -FLT_MAX, FLT_MAX);
        }
        std::array<double, kTile> match{};
        std::array<double, kTile> energy{};
        for (std::size_t tap = 0; tap < length; ++tap) {
            const double sign = d_signs[tap];
            const double* values = &d_clean[tap];
            for (std::size_t i = 0; i < count; ++i) {
                match[i] += sign * values[i];
                energy[i] += values[i] * values[i];
            }
        }
        for (std::size_t i = 0; i < count; ++i) {
            d_scores.push_back(energy[i] > 0 ? match[i] / std::sqrt(energy[i] * length) : 0);
        }
    }

    float strength(std::size_t position) const
    {
        return d_allow_inverted ? std::abs(d_scores[position]) : d_scores[position];
    }

    /// Only a better match that overlaps this one hides it. The search goes on inside frames, so
    /// a false alarm does not cost the true frame that follows.
    bool is_peak(std::size_t position) const
    {
        const float own = strength(position);
        if (own < d_threshold) {
            return false;
        }
        for (std::size_t i = position - std::min(position, d_reach); i <= position + d_reach; ++i) {
            if (strength(i) > own) {
                return false;
            }
        }
        return true;
    }

    void publish(std::size_t position)
    {
        const std::size_t start = position + d_signs.size();
        const bool inverted = d_scores[position] < 0;
        const pmt::pmt_t frame = pmt::init_f32vector(d_frame_bits, &d_values[start]);
        if (inverted) {
            std::size_t size = 0;
            float* values = pmt::f32vector_writable_elements(frame, size);
            std::transform(values, values + size, values, [](float value) { return -value; });
        }
        pmt::pmt_t metadata = pmt::make_dict();
        const auto add = [&](const char* key, const pmt::pmt_t& value) {
            metadata = pmt::dict_add(metadata, pmt::intern(key), value);
        };
        add("symbol_position", pmt::from_uint64(d_forgotten + position));
        add("correlation", pmt::from_double(strength(position)));
        add("inverted", pmt::from_bool(inverted));
        ++d_frames;
        message_port_pub(d_out, pmt::cons(metadata, frame));
    }

    /// Moves memory only when that frees a frame's worth, so that small chunks stay cheap.
    void forget_the_past()
    {
        if (d_next < d_reach + d_frame_bits) {
            return;
        }
        const std::size_t old = d_next - d_reach;
        d_values.erase(d_values.begin(), d_values.begin() + old);
        d_scores.erase(d_scores.begin(), d_scores.begin() + old);
        d_next -= old;
        d_forgotten += old;
    }

    const std::size_t d_frame_bits;
    /// How far a match hides weaker ones. Never past its frame, or the last one would be held.
    const std::size_t d_reach;
    const float d_threshold;
    const bool d_allow_inverted;
    const pmt::pmt_t d_out = pmt::intern("out");
    std::vector<double> d_signs;
    std::vector<double> d_clean;

    /// d_scores[i] is the correlation of the word with the values from d_values[i] on.
    std::vector<float> d_values;
    std::vector<float> d_scores;
    std::size_t d_next = 0;
    std::uint64_t d_forgotten = 0;
    std::atomic<std::uint64_t> d_frames = 0;
};

} // namespace

frame_sync::sptr frame_sync::make(const std::vector<std::uint8_t>& sync_word,
                                  int frame_bits,
                                  double threshold,
                                  bool allow_inverted)
{
    if (sync_word.empty()) {
        throw std::invalid_argument("sync_word must hold at least one bit");
    }
    if (frame_bits < 1) {
        throw std::invalid_argument("frame_bits must be at least 1, not " +
                                    std::to_string(frame_bits));
    }
    if (!(threshold > 0 && threshold <= 1)) {
        throw std::invalid_argument("threshold must be above 0 and at most 1, not " +
                                    std::to_string(threshold));
    }
    return gnuradio::make_block_sptr<frame_sync_impl>(
        sync_word, frame_bits, threshold, allow_inverted);
}

} // namespace gr::fastpolar
