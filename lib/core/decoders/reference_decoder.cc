// SPDX-License-Identifier: GPL-3.0-or-later
#include "reference_decoder.h"

#include "core/packed_bits.h"
#include "path_choice.h"

#include <cmath>
#include <limits>
#include <tuple>

namespace fastpolar {
namespace {

/// Stands in for infinity: beyond any float, yet sums and differences of it stay finite.
constexpr double kCertain = 1e100;

double f(double a, double b) { return std::copysign(std::min(std::abs(a), std::abs(b)), a * b); }
double g(double a, double b, std::uint8_t left_bit) { return b + (1 - 2 * left_bit) * a; }
double penalty(double llr, int bit) { return std::max(0.0, bit ? llr : -llr); }

class ReferenceDecoder final : public CodewordDecoder
{
public:
    ReferenceDecoder(const FrameLayout& layout,
                     const DecoderPlan& plan,
                     const ErasureCheck& erasures)
        : d_layout(layout), d_plan(plan), d_erasures(erasures), d_is_free(layout.n),
          d_feeds(layout.n), d_reads(layout.n), d_message(layout.message_positions.size()),
          d_word(words_for(layout.n))
    {
        for (const int position : layout.message_positions) {
            d_is_free[position] = true;
        }
        unsigned flag = 1;
        for (const ParityBit& parity : layout.parity_bits) {
            d_reads[parity.position] = flag;
            for (const int source : parity.sources) {
                d_feeds[source] ^= flag;
            }
            flag *= 2;
        }
        const std::size_t paths = plan.schedules.back().list_size;
        for (int length = layout.n; length >= 1; length /= 2) {
            d_levels.push_back({ Table<double>(paths, std::vector<double>(length)),
                                 Table<std::uint8_t>(paths, std::vector<std::uint8_t>(length)),
                                 Table<std::uint8_t>(paths, std::vector<std::uint8_t>(length / 2)),
                                 std::vector<int>(paths),
                                 std::vector<int>(paths) });
        }
        d_paths.reserve(2 * paths);
        d_forks.reserve(2 * paths);
    }

    void decode(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        for (std::size_t i = 0; i < count; ++i) {
            receive(advanced(soft, i * d_layout.coded_bits));
            Choice choice;
            int paths_tried = 0;
            for (const Schedule& schedule : d_plan.schedules) {
                paths_tried += schedule.list_size;
                decode_list(schedule.list_size);
                choice = choose_path(
                    d_layout,
                    d_plan,
                    static_cast<int>(d_paths.size()),
                    [this](int path) { return crc_mismatch(path); },
                    [this](int path) { return d_paths[path].metric; });
                if (choice.mask_index >= 0) {
                    break;
                }
            }
            deliver(choice, paths_tried, output, i);
        }
    }

    void candidates(SoftPointer soft, std::size_t count, const DecodeOutput& output) override
    {
        const int list_size = d_plan.schedules.back().list_size;
        for (std::size_t i = 0; i < count; ++i) {
            receive(advanced(soft, i * d_layout.coded_bits));
            decode_list(list_size);
            for (int path = 0; path < list_size; ++path) {
                const std::size_t place = i * list_size + path;
                if (path < static_cast<int>(d_paths.size())) {
                    deliver(
                        { path, find_mask(d_plan, crc_mismatch(path)) }, list_size, output, place);
                } else {
                    report_empty(output, place, d_layout.segment_data_bits(), list_size);
                }
            }
        }
    }

private:
    template <class T>
    using Table = std::vector<std::vector<T>>;

    struct Path {
        double metric = 0;
        int parent = 0;
        std::uint8_t bit = 0;
        unsigned parity_sums = 0; ///< One running XOR for each parity bit.
    };

    /// The node being decoded at one depth of the tree. Every table is indexed by path.
    struct Level {
        Table<double> llr; ///< By the paths that entered the node.
        Table<std::uint8_t> word;
        Table<std::uint8_t> left_word;
        std::vector<int> parent; ///< The entering path that each leaving path descends from.
        std::vector<int> left_parent;
    };

    void receive(SoftPointer soft)
    {
        d_has_enough_values = d_erasures.passes(soft);
        std::visit([this](auto* values) { set_root_llrs(values); }, soft);
    }

    /// They are positive for 0.
    template <class Soft>
    void set_root_llrs(const Soft* soft)
    {
        std::vector<double>& llr = d_levels[0].llr[0];
        std::fill(llr.begin(), llr.end(), 0.0);
        for (int i = 0; i < d_layout.segment_coded_bits(); ++i) {
            const int scrambled = d_layout.scrambling.empty() ? 0 : d_layout.scrambling[i];
            const double value =
                d_plan.positive_means != scrambled ? -1.0 * soft[i] : 1.0 * soft[i];
            if (!std::isnan(value) && value != 0) {
                const int position =
                    d_layout.transmit_order.empty() ? i : d_layout.transmit_order[i];
                llr[position] += std::clamp(value, -kCertain, kCertain);
            }
        }
        for (const int position : d_layout.shortened) {
            llr[position] = kCertain;
        }
    }

    /// Leaves the final list in `d_paths`, best first.
    void decode_list(int list_size)
    {
        d_list_size = list_size;
        d_paths.assign(1, Path{});
        decode_node(0, 0);
    }

    void
    deliver(const Choice& choice, int paths_tried, const DecodeOutput& output, std::size_t place)
    {
        const int data_bits = d_layout.segment_data_bits();
        read_message(choice.path);
        write_bits(
            d_message.data(), data_bits, output.packed, advanced(output, place, data_bits).bits);
        const double metric =
            std::min<double>(d_paths[choice.path].metric, std::numeric_limits<float>::max());
        report(output,
               place,
               d_has_enough_values ? choice.mask_index : -1,
               static_cast<float>(metric),
               paths_tried);
    }

    void decode_node(int depth, int first)
    {
        const int half = (d_layout.n >> depth) / 2;
        Level& node = d_levels[depth];
        if (half == 0) {
            decode_bit(node, first);
            return;
        }
        Level& child = d_levels[depth + 1];

        for (std::size_t p = 0; p < d_paths.size(); ++p) {
            for (int k = 0; k < half; ++k) {
                child.llr[p][k] = f(node.llr[p][k], node.llr[p][k + half]);
            }
        }
        decode_node(depth + 1, first);
        node.left_word.swap(child.word);
        node.left_parent.swap(child.parent);

        for (std::size_t p = 0; p < d_paths.size(); ++p) {
            const std::vector<double>& llr = node.llr[node.left_parent[p]];
            for (int k = 0; k < half; ++k) {
                child.llr[p][k] = g(llr[k], llr[k + half], node.left_word[p][k]);
            }
        }
        decode_node(depth + 1, first + half);

        for (std::size_t p = 0; p < d_paths.size(); ++p) {
            const int left = child.parent[p];
            node.parent[p] = node.left_parent[left];
            for (int k = 0; k < half; ++k) {
                node.word[p][k] = node.left_word[left][k] ^ child.word[p][k];
                node.word[p][k + half] = child.word[p][k];
            }
        }
    }

    void decode_bit(Level& leaf, int position)
    {
        d_forks.clear();
        for (int p = 0; p < static_cast<int>(d_paths.size()); ++p) {
            const Path& path = d_paths[p];
            const int known = (path.parity_sums & d_reads[position]) != 0;
            for (std::uint8_t bit = 0; bit < 2; ++bit) {
                if (d_is_free[position] || bit == known) {
                    d_forks.push_back({ path.metric + penalty(leaf.llr[p][0], bit),
                                        p,
                                        bit,
                                        path.parity_sums ^ (bit * d_feeds[position]) });
                }
            }
        }
        std::sort(d_forks.begin(), d_forks.end(), [](const Path& a, const Path& b) {
            return std::tie(a.metric, a.parent, a.bit) < std::tie(b.metric, b.parent, b.bit);
        });
        d_forks.resize(std::min(d_forks.size(), d_list_size));
        d_paths.swap(d_forks);
        for (std::size_t p = 0; p < d_paths.size(); ++p) {
            leaf.word[p][0] = d_paths[p].bit;
            leaf.parent[p] = d_paths[p].parent;
        }
    }

    void read_message(int path)
    {
        std::fill(d_word.begin(), d_word.end(), 0);
        pack_bits(d_levels[0].word[path].data(), d_layout.n, d_word.data(), 0);
        if (!d_layout.systematic) {
            polar_transform(d_word.data(), static_cast<int>(d_word.size()));
        }
        for (std::size_t i = 0; i < d_message.size(); ++i) {
            d_message[i] = get_bit(d_word.data(), d_layout.message_positions[i]);
        }
    }

    std::uint64_t crc_mismatch(int path)
    {
        read_message(path);
        const int data_bits = d_layout.segment_data_bits();
        std::uint64_t mismatch = 0;
        for (int c = 0; c < d_layout.crc_bits; ++c) {
            mismatch = mismatch << 1 | d_message[data_bits + c];
        }
        for (int i = 0; d_layout.crc_bits > 0 && i < data_bits; ++i) {
            mismatch ^= d_message[i] * d_layout.crc_columns[i];
        }
        return mismatch ^ d_layout.crc_offset;
    }

    const FrameLayout& d_layout;
    const DecoderPlan& d_plan;
    const ErasureCheck& d_erasures;
    bool d_has_enough_values = false;
    std::vector<bool> d_is_free;
    std::vector<unsigned> d_feeds; ///< The parity sums that each bit of u goes into.
    std::vector<unsigned> d_reads; ///< The parity sum that each bit of u equals, if any.
    std::size_t d_list_size = 1;
    std::vector<Level> d_levels;
    std::vector<Path> d_paths;
    std::vector<Path> d_forks;
    std::vector<std::uint8_t> d_message;
    Words d_word;
};

} // namespace

std::unique_ptr<CodewordDecoder> make_reference_decoder(const FrameLayout& layout,
                                                        const DecoderPlan& plan,
                                                        const ErasureCheck& erasures)
{
    return std::make_unique<ReferenceDecoder>(layout, plan, erasures);
}

} // namespace fastpolar
