// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One pass of the decoder: frames into lanes, down the tree, and out to messages and CRC sums.

#include "tree.h"

HWY_BEFORE_NAMESPACE();
namespace fastpolar::FASTPOLAR_TARGET {

/// One 128-bit block from each of the frames 0, `stride`, 2 * `stride` and so on.
template <int Width>
HWY_INLINE auto load_blocks(const std::int16_t* const* channels, int stride, int position)
{
    const hn::FixedTag<std::int16_t, Width> tag;
    if constexpr (Width == kBlockLanes) {
        return hn::Load(tag, channels[0] + position);
    } else {
        const std::int16_t* const* const upper = channels + Width / 2 / kBlockLanes * stride;
        return hn::Combine(tag,
                           load_blocks<Width / 2>(upper, stride, position),
                           load_blocks<Width / 2>(channels, stride, position));
    }
}

/// Fills rows in which each frame's lanes hold `kPaths` consecutive positions.
template <class S>
HWY_NOINLINE void interleave_frames(const std::int16_t* const* channels, int n, Row<S>* rows)
{
    if constexpr (S::kPaths >= kBlockLanes) {
        for (int position = 0; position < n; position += S::kPaths, ++rows) {
            for (int frame = 0; frame < S::kFrames; ++frame) {
                std::memcpy(
                    lanes_of(rows) + frame * S::kPaths, channels[frame] + position, 2 * S::kPaths);
            }
        }
    } else {
        // Each block is a small square matrix to transpose, by rounds of perfect shuffles.
        constexpr int kSide = kBlockLanes / S::kPaths;
        const hn::Repartition<hwy::UnsignedFromSize<2 * S::kPaths>, typename S::Tag> cells;
        for (int position = 0; position < n; position += kBlockLanes) {
            hn::Vec<decltype(cells)> lines[kSide];
            for (int i = 0; i < kSide; ++i) {
                lines[i] =
                    hn::BitCast(cells, load_blocks<S::kWidth>(channels + i, kSide, position));
            }
            for (int round = 1; round < kSide; round *= 2) {
                hn::Vec<decltype(cells)> next[kSide];
                for (int i = 0; i < kSide / 2; ++i) {
                    next[2 * i] = hn::InterleaveLower(cells, lines[i], lines[i + kSide / 2]);
                    next[2 * i + 1] = hn::InterleaveUpper(cells, lines[i], lines[i + kSide / 2]);
                }
                for (int i = 0; i < kSide; ++i) {
                    lines[i] = next[i];
                }
            }
            for (const auto& line : lines) {
                rows++->part[0] = hn::BitCast(S::kTag, line);
            }
        }
    }
}

/// Turns codewords into u.
template <class S>
HWY_INLINE void transform_rows(Row<S>* word, int count)
{
    for (int row = 0; row < count; ++row) {
        Row<S> bits = word[row];
        bits = bits ^ (shift_right<1>(bits) & constant<S, 0x5555>());
        bits = bits ^ (shift_right<2>(bits) & constant<S, 0x3333>());
        bits = bits ^ (shift_right<4>(bits) & constant<S, 0x0F0F>());
        word[row] = bits ^ shift_right<8>(bits);
    }
    for (int half = 1; half < count; half *= 2) {
        for (int row = 0; row < count; row = (row + half + 1) & ~half) {
            word[row] = word[row] ^ word[row + half];
        }
    }
}

template <class S>
HWY_NOINLINE void read_messages(const Program& program, Row<S>* word, Row<S>* message)
{
    if (!program.systematic) {
        transform_rows(word, word_rows(program.n));
    }
    Row<S> bits = all<S>(0);
    for (const LaneRun& run : program.runs) {
        const Row<S> source = word[run.code_word];
        const Row<S> factor = all_pairs<S>(run.factor);
        const Row<S> rotated = source * factor | high_product(source, factor);
        bits = (bits & all_pairs<S>(run.kept)) | (rotated & all_pairs<S>(run.mask));
        message[run.message_word] = bits;
    }
}

template <class S>
void run_pass(const Program& program,
              const std::int16_t* const* channels,
              const Rows& rows,
              Stage2& stage2,
              Lookahead lookahead)
{
    Row<S>* const shared = as_rows<S>(rows.shared);
    Row<S>* const word = as_rows<S>(rows.word);
    interleave_frames(channels, program.n, shared);

    const Row<S> zero = all<S>(0);
    const Row<S> only_first = choose(path_numbers<S>() == zero, zero, constant<S, kLost>());
    PathList<S> list{ only_first, path_numbers<S>(), zero, zero,   zero,     zero,
                      true,       program,           rows, stage2, lookahead };
    *as_rows<S>(rows.tau) = zero;
    decode_shared(list, program.steps.front(), shared, word);
    if (!list.sorted) {
        const Contest<S> sorted(list.metric);
        list.metric = sorted.metric;
        shuffle_rows(word, word_rows(program.n), Shuffle<S>(sorted.parent));
    }

    read_messages(program, word, as_rows<S>(rows.message));
    evaluate_checks(program.crc, as_rows<S>(rows.message), as_rows<S>(rows.crc_sum));
    Row<S>* const metric = as_rows<S>(rows.metric);
    metric[0] =
        choose(list.overflowed == constant<S, kAllOnes>(), constant<S, kLost>(), list.metric);
    metric[1] = list.best_low;
    metric[2] = list.best_high;
}

} // namespace fastpolar::FASTPOLAR_TARGET
HWY_AFTER_NAMESPACE();
