// SPDX-License-Identifier: GPL-3.0-or-later
#include "program.h"

#include "core/require.h"
#include "linker.h"

#include <limits>
#include <map>

namespace fastpolar {
namespace {

std::uint32_t twice(std::uint64_t lane) { return lane << kLaneBits | lane; }

int limit_or_none(int limit)
{
    require(limit >= 0, "schedule: a limit is negative");
    return limit == 0 ? std::numeric_limits<int>::max() : limit;
}

/// Joins the tables for even and odd parity. `dropped` ranks are left out of each set.
std::vector<FlipSet> flip_sets(const RankSets& even, const RankSets& odd, int dropped)
{
    std::map<std::vector<int>, FlipSet> by_falling_ranks;
    for (const bool is_odd : { false, true }) {
        for (std::vector<int> ranks : is_odd ? odd : even) {
            int previous = -1;
            for (const int rank : ranks) {
                require(rank > previous && rank < kMaxListSize,
                        "schedule: a set's ranks must rise, from 0 to at most 127");
                previous = rank;
            }
            ranks.erase(ranks.begin(), std::lower_bound(ranks.begin(), ranks.end(), dropped));
            if (!ranks.empty()) {
                const auto entry = by_falling_ranks.try_emplace({ ranks.rbegin(), ranks.rend() },
                                                                FlipSet{ ranks, false, false });
                (is_odd ? entry.first->second.for_odd : entry.first->second.for_even) = true;
            }
        }
    }
    require(by_falling_ranks.size() < 0xFFFF, "schedule: a table is too large");
    std::vector<FlipSet> sets;
    sets.reserve(by_falling_ranks.size());
    for (auto& entry : by_falling_ranks) {
        sets.push_back(std::move(entry.second));
    }
    return sets;
}

bool holds_singles(const std::vector<FlipSet>& sets, int first, int count)
{
    return count == std::count_if(sets.begin(), sets.end(), [&](const FlipSet& set) {
               return set.ranks.size() == 1 && set.ranks[0] < first + count && set.for_even &&
                      set.for_odd;
           });
}

std::vector<std::vector<int>> offsets_by_syndrome(const FlipCoordinates& table)
{
    require(table.source_length >= 1 && table.length <= kMaxNodeLength && table.block_mask > 0 &&
                table.block_mask < table.length,
            "schedule: a flip-coordinate set has an impossible shape");
    std::vector<std::vector<int>> offsets(table.block_mask + 1);
    for (const int offset : table.offsets) {
        require(offset > 0 && offset < table.length && offset % table.source_length == 0,
                "schedule: a flip offset leaves its subcode");
        offsets[offset & table.block_mask].push_back(offset);
    }
    return offsets;
}

} // namespace

CheckMatrix::CheckMatrix(const std::vector<Words>& checks, int bits)
    : groups(words_for(static_cast<int>(checks.size()), kGroup)), words(words_for(bits, kLaneBits)),
      masks(static_cast<std::size_t>(groups) * words * kGroup)
{
    for (std::size_t check = 0; check < checks.size(); ++check) {
        for (int word = 0; word < words; ++word) {
            const std::uint32_t mask = (checks[check][word / 4] >> (word % 4 * kLaneBits)) & 0xFFFF;
            masks[(check / kGroup * words + word) * kGroup + check % kGroup] = twice(mask);
        }
    }
}

LaneRun::LaneRun(const BitRun& run)
    : code_word(run.code_word), message_word(run.message_word),
      factor(twice(1U << ((run.message_shift - run.code_shift) & (kLaneBits - 1)))),
      mask(twice(run.mask << run.message_shift)), kept(twice((1U << run.message_shift) - 1))
{
}

WordChecks::WordChecks(const std::vector<Words>& checks, int bits)
    : groups(words_for(static_cast<int>(checks.size()), kGroup)), words(words_for(bits)),
      masks(static_cast<std::size_t>(groups) * words * kGroup)
{
    for (std::size_t check = 0; check < checks.size(); ++check) {
        for (int word = 0; word < words; ++word) {
            masks.data()[(check / kGroup * words + word) * kGroup + check % kGroup] =
                checks[check][word];
        }
    }
}

WordRun::WordRun(const BitRun& run)
    : code_word(run.code_word), message_word(run.message_word),
      rotation((run.message_shift - run.code_shift) & 63), mask(run.mask << run.message_shift),
      kept((std::uint64_t{ 1 } << run.message_shift) - 1)
{
}

Program::Program(const FrameLayout& layout, const Schedule& schedule)
    : n(layout.n), list_size(schedule.list_size), max_splits(limit_or_none(schedule.max_splits)),
      upsilon(schedule.upsilon), max_fcs_size(limit_or_none(schedule.max_fcs_size)),
      r1_sets(flip_sets(schedule.r1_sets, schedule.r1_sets, 0)),
      spc_sets(flip_sets(schedule.spc_even_sets, schedule.spc_odd_sets, 1)),
      sr1_sets(flip_sets(schedule.sr1_sets, schedule.sr1_sets, 0)),
      has_all_singles(holds_singles(spc_sets, 1, list_size - 1) &&
                      holds_singles(sr1_sets, 0, list_size - 1)),
      systematic(layout.systematic),
      crc(crc_checks(layout), static_cast<int>(layout.message_positions.size())),
      word_crc(list_size == 1 ? crc_checks(layout) : std::vector<Words>(),
               static_cast<int>(layout.message_positions.size()))
{
    require(upsilon >= 0 && upsilon <= kMaxListSize, "schedule: upsilon must be 0 to 128");
    for (const BitRun& run : message_runs(layout, kLaneBits)) {
        runs.emplace_back(run);
    }
    if (list_size == 1) {
        frozen.assign(words_for(n), ~std::uint64_t{ 0 });
        for (const int position : layout.message_positions) {
            toggle_bit(frozen.data(), position);
        }
        for (const BitRun& run : message_runs(layout, 64)) {
            word_runs.emplace_back(run);
        }
    }
    for (const FlipCoordinates& table : schedule.flip_coordinates) {
        flip_offsets.push_back(offsets_by_syndrome(table));
    }
    link_steps(layout, schedule, *this);
}

} // namespace fastpolar
