// SPDX-License-Identifier: GPL-3.0-or-later
#include "either_sign.h"

#include "core/message_map.h"
#include "core/require.h"
#include "result_buffer.h"

#include <functional>
#include <map>

namespace fastpolar {
namespace {

/// Enough frames to fill the lanes of the adaptive decoder's later passes, in bounded memory.
std::size_t frames_at_once(const FrameLayout& layout)
{
    return std::clamp((1 << 18) / layout.coded_bits, 1, 256);
}

bool obeys_frozen_and_parity_bits(const FrameLayout& layout, Words u)
{
    for (const ParityBit& parity : layout.parity_bits) {
        for (const int source : parity.sources) {
            toggle_bit(u.data(), parity.position, get_bit(u.data(), source));
        }
    }
    for (const int position : layout.message_positions) {
        toggle_bit(u.data(), position, get_bit(u.data(), position));
    }
    return std::all_of(u.begin(), u.end(), [](std::uint64_t bits) { return bits == 0; });
}

/// The data and CRC bits of the codeword that is 1 wherever it is not shortened, if that exists.
std::optional<Words> message_of_ones(const FrameLayout& layout)
{
    std::vector<std::uint8_t> ones(layout.n, 1);
    for (const int position : layout.shortened) {
        ones[position] = 0;
    }
    Words x(words_for(layout.n));
    pack_bits(ones.data(), layout.n, x.data(), 0);
    Words u = x;
    polar_transform(u.data(), static_cast<int>(u.size()));
    if (!obeys_frozen_and_parity_bits(layout, u)) {
        return std::nullopt;
    }
    Words message(x.size());
    int i = 0;
    for (const int position : layout.message_positions) {
        toggle_bit(message.data(), i++, get_bit((layout.systematic ? x : u).data(), position));
    }
    return message;
}

class InversionUndoer final : public CodewordDecoder
{
public:
    InversionUndoer(const FrameLayout& layout,
                    const Inversion& inversion,
                    int list_size,
                    std::unique_ptr<CodewordDecoder> inner)
        : d_layout(layout), d_inversion(inversion), d_list_size(list_size),
          d_inner(std::move(inner)), d_packed_flips(words_for(layout.segment_data_bits(), 8)),
          d_masks(std::max<std::size_t>(frames_at_once(layout), list_size))
    {
        write_bits(
            inversion.data_flips.data(), layout.segment_data_bits(), true, d_packed_flips.data());
    }

    void decode(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        run(&CodewordDecoder::decode, 1, soft, count, output);
    }

    void candidates(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        run(&CodewordDecoder::candidates, d_list_size, soft, count, output);
    }

private:
    void run(DecodeMethod method,
             std::size_t places_each,
             SoftPointer soft,
             std::size_t count,
             const DecodeOutput& output)
    {
        const std::size_t most = d_masks.size() / places_each;
        for (std::size_t first = 0; first < count; first += most) {
            const std::size_t frames = std::min(most, count - first);
            const DecodeOutput part =
                advanced(output, first * places_each, d_layout.segment_data_bits());
            DecodeOutput with_masks = part;
            with_masks.mask_index = d_masks.data();
            (*d_inner.*method)(advanced(soft, first * d_layout.coded_bits), frames, with_masks);
            for (std::size_t place = 0; place < frames * places_each; ++place) {
                correct(d_masks[place], advanced(part, place, d_layout.segment_data_bits()));
            }
        }
    }

    void correct(int mask_index, const DecodeOutput& result) const
    {
        const auto [plan_index, is_inverted] =
            mask_index < 0 ? std::pair(-1, false) : d_inversion.meanings[mask_index];
        if (is_inverted) {
            const std::vector<std::uint8_t>& flips =
                result.packed ? d_packed_flips : d_inversion.data_flips;
            std::transform(flips.begin(), flips.end(), result.bits, result.bits, std::bit_xor<>());
        }
        if (result.mask_index) {
            *result.mask_index = plan_index;
        }
    }

    const FrameLayout& d_layout;
    const Inversion& d_inversion;
    int d_list_size;
    std::unique_ptr<CodewordDecoder> d_inner;
    std::vector<std::uint8_t> d_packed_flips;
    std::vector<std::int32_t> d_masks;
};

class BothSigns final : public CodewordDecoder
{
public:
    BothSigns(const FrameLayout& layout,
              int list_size,
              std::vector<std::unique_ptr<CodewordDecoder>> stages)
        : d_layout(layout), d_list_size(list_size), d_stages(std::move(stages)),
          d_frames(frames_at_once(layout)), d_pairs(2 * d_frames.size() * layout.coded_bits),
          d_results(2 * std::max(d_frames.size(), d_list_size), layout.segment_data_bits())
    {
    }

    void decode(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        for (std::size_t first = 0; first < count; first += d_frames.size()) {
            std::size_t open = std::min(d_frames.size(), count - first);
            for (std::size_t pair = 0; pair < open; ++pair) {
                d_frames[pair] = { first + pair, 0 };
            }
            for (auto stage = d_stages.begin(); stage != d_stages.end() && open > 0; ++stage) {
                for (std::size_t pair = 0; pair < open; ++pair) {
                    store_pair(soft, d_frames[pair].index, pair);
                }
                (*stage)->decode(d_pairs.data(), 2 * open, d_results.output());
                open = deliver(open, stage + 1 == d_stages.end(), output);
            }
        }
    }

    /// Merges the lists of the two signs.
    void candidates(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        for (std::size_t frame = 0; frame < count; ++frame) {
            store_pair(soft, frame, 0);
            d_stages.back()->candidates(d_pairs.data(), 2, d_results.output());
            std::size_t upright = 0;
            std::size_t inverted = d_list_size;
            for (std::size_t i = 0; i < d_list_size; ++i) {
                std::size_t& next =
                    d_results.metric[inverted] < d_results.metric[upright] ? inverted : upright;
                d_results.copy(next++, output, frame * d_list_size + i);
            }
        }
    }

private:
    struct Frame {
        std::size_t index;
        int paths_tried;
    };

    /// Stores a frame as it came, and then negated.
    void store_pair(SoftPointer soft, std::size_t frame, std::size_t pair)
    {
        float* const upright = &d_pairs[2 * pair * d_layout.coded_bits];
        const int count = d_layout.segment_coded_bits();
        std::visit([&](auto* values) { std::copy_n(values, count, upright); },
                   advanced(soft, frame * d_layout.coded_bits));
        std::transform(upright, upright + count, upright + d_layout.coded_bits, std::negate<>());
    }

    /// Delivers the better sign of each finished frame, and returns how many frames stay open.
    std::size_t deliver(std::size_t open, bool is_last, const DecodeOutput& output)
    {
        const auto rank = [this](std::size_t place) {
            return std::pair(d_results.mask_index[place] < 0, d_results.metric[place]);
        };
        std::size_t failures = 0;
        for (std::size_t pair = 0; pair < open; ++pair) {
            Frame frame = d_frames[pair];
            frame.paths_tried +=
                d_results.paths_tried[2 * pair] + d_results.paths_tried[2 * pair + 1];
            const std::size_t best = 2 * pair + (rank(2 * pair + 1) < rank(2 * pair));
            if (d_results.mask_index[best] >= 0 || is_last) {
                d_results.paths_tried[best] = frame.paths_tried;
                d_results.copy(best, output, frame.index);
            } else {
                d_frames[failures++] = frame;
            }
        }
        return failures;
    }

    const FrameLayout& d_layout;
    std::size_t d_list_size;
    std::vector<std::unique_ptr<CodewordDecoder>> d_stages;
    std::vector<Frame> d_frames;
    std::vector<float> d_pairs;
    ResultBuffer d_results;
};

} // namespace

std::optional<Inversion> find_inversion(const FrameLayout& layout, const DecoderPlan& plan)
{
    require(layout.crc_bits > 0,
            "allow_inverted=True needs a code with a CRC, which tells the two signs apart");
    const std::optional<Words> message = message_of_ones(layout);
    if (!message) {
        return std::nullopt;
    }
    std::uint64_t mismatch = 0;
    int bit = 0;
    for (const Words& check : crc_checks(layout)) {
        mismatch |= std::uint64_t{ masked_parity(message->data(), check) } << bit++;
    }
    require(mismatch != 0,
            "allow_inverted=True needs a CRC that tells the two signs apart, but an inverted frame "
            "of this code passes its CRC; use another CRC or payload length");
    std::map<std::uint64_t, std::pair<int, bool>> meanings;
    for (int index = 0; index < static_cast<int>(plan.crc_masks.size()); ++index) {
        meanings[plan.crc_masks[index]] = { index, false };
        meanings[plan.crc_masks[index] ^ mismatch] = { index, true };
    }
    require((mismatch & ~layout.crc_address_mask) != 0 &&
                meanings.size() == 2 * plan.crc_masks.size(),
            "allow_inverted=True needs a CRC that tells the two signs apart, but an inverted frame "
            "of this code is a valid frame for another RNTI");

    Inversion inversion;
    inversion.data_flips.resize(layout.segment_data_bits());
    unpack_bits(message->data(), layout.segment_data_bits(), inversion.data_flips.data());
    for (const auto& [mask, meaning] : meanings) {
        inversion.masks.push_back(mask);
        inversion.meanings.push_back(meaning);
    }
    return inversion;
}

std::unique_ptr<CodewordDecoder> undo_inversion(const FrameLayout& layout,
                                                const Inversion& inversion,
                                                int list_size,
                                                std::unique_ptr<CodewordDecoder> inner)
{
    return std::make_unique<InversionUndoer>(layout, inversion, list_size, std::move(inner));
}

std::unique_ptr<CodewordDecoder> try_both_signs(
    const FrameLayout& layout, int list_size, std::vector<std::unique_ptr<CodewordDecoder>> stages)
{
    return std::make_unique<BothSigns>(layout, list_size, std::move(stages));
}

} // namespace fastpolar
