// SPDX-License-Identifier: GPL-3.0-or-later
#include "random_plans.h"

#include <algorithm>
#include <optional>
#include <string_view>

namespace fastpolar::test {
namespace {

using Pattern = std::string_view;

bool has_frozen_then_free(Pattern pattern, std::size_t frozen)
{
    return pattern == std::string(frozen, '0') + std::string(pattern.size() - frozen, '1');
}

std::optional<NodeKind> basic_kind(Pattern pattern)
{
    const std::size_t length = pattern.size();
    for (const auto& [kind, frozen] : { std::pair{ NodeKind::R0, length },
                                        { NodeKind::R1, 0 },
                                        { NodeKind::Rep, length - 1 },
                                        { NodeKind::Spc, 1 } }) {
        if (has_frozen_then_free(pattern, frozen)) {
            return kind;
        }
    }
    return pattern == "p" ? std::optional(NodeKind::Parity) : std::nullopt;
}

/// Without `random` it is greedy.
struct Planner {
    Schedule& schedule;
    Random* random;
    bool one_shot;

    bool declines() const { return random != nullptr && random->one_in(5); }

    void plan(Pattern pattern)
    {
        const int length = static_cast<int>(pattern.size());
        one_shot = random != nullptr ? random->one_in(2) : one_shot;
        const std::optional<NodeKind> kind = basic_kind(pattern);
        const bool fits = length <= kMaxNodeLength;
        if (kind && fits && (length == 1 || !declines())) {
            schedule.nodes.push_back({ *kind, length, 0, one_shot });
        } else if (!fits || pattern.find('p') != Pattern::npos ||
                   !(plan_sequence(pattern, NodeKind::Sr0Rep) ||
                     plan_sequence(pattern, NodeKind::Sr1Spc))) {
            schedule.nodes.push_back({ NodeKind::Split, length });
            plan(pattern.substr(0, length / 2));
            plan(pattern.substr(length / 2));
        }
    }

    bool plan_sequence(Pattern pattern, NodeKind kind)
    {
        const bool low_rate = kind == NodeKind::Sr0Rep;
        Pattern source = pattern;
        int mask = 0;
        while (source.size() > 1 && (random != nullptr ? !declines() : !basic_kind(source))) {
            const int half = static_cast<int>(source.size()) / 2;
            const Pattern block = source.substr(low_rate ? 0 : half, half);
            if (has_frozen_then_free(block, low_rate ? half - 1 : 1) &&
                (!low_rate || __builtin_popcount(mask) < kMaxRepBlocks)) {
                mask += half;
            } else if (!has_frozen_then_free(block, low_rate ? half : 0)) {
                break;
            }
            source = source.substr(low_rate ? half : 0, half);
        }
        if (source == pattern) {
            return false;
        }
        const int length = static_cast<int>(pattern.size());
        schedule.nodes.push_back({ kind, length, mask, one_shot });
        if (!low_rate && mask != 0) {
            FlipCoordinates table{ length, static_cast<int>(source.size()), mask, {} };
            for (int offset = table.source_length; offset < length; offset += table.source_length) {
                table.offsets.push_back(offset);
            }
            schedule.flip_coordinates.push_back(table);
        }
        plan(source);
        return true;
    }
};

/// Every set of ranks for which a lower bound on its usable dominators is below the list size.
/// It serves SR1 nodes, and holds the R1 table.
RankSets sufficient_sets(int list_size)
{
    RankSets sets(1);
    for (std::size_t i = 0; i < sets.size(); ++i) {
        for (int rank = sets[i].empty() ? 0 : sets[i].back() + 1;; ++rank) {
            std::vector<int> longer = sets[i];
            longer.push_back(rank);
            int dominators = (1 << longer.size()) - 1;
            for (int place = 0; place < static_cast<int>(longer.size()); ++place) {
                dominators += (longer[place] - place) << std::max(place - 1, 0);
            }
            if (dominators >= list_size) {
                break;
            }
            sets.push_back(longer);
        }
    }
    return sets;
}

Schedule with_tables(int list_size)
{
    Schedule schedule;
    schedule.list_size = list_size;
    schedule.upsilon = list_size - 1;
    // Beyond 32 the tables grow large; a short one still has to give codewords.
    schedule.r1_sets = schedule.sr1_sets = sufficient_sets(std::min(list_size, 32));
    for (std::vector<int> ranks : schedule.r1_sets) {
        std::for_each(ranks.begin(), ranks.end(), [](int& rank) { ++rank; });
        const bool odd = ranks.size() % 2 == 1;
        (odd ? schedule.spc_odd_sets : schedule.spc_even_sets).push_back(ranks);
        ranks.insert(ranks.begin(), 0);
        (odd ? schedule.spc_even_sets : schedule.spc_odd_sets).push_back(ranks);
    }
    return schedule;
}

void add_parity_bits(Random& random, FrameLayout& layout)
{
    const std::string pattern = pattern_of(layout);
    for (int position = 0; position < layout.n && layout.parity_bits.size() < 11; ++position) {
        if (pattern[position] == '0' && random.one_in(1 + layout.n / 16)) {
            ParityBit& parity = layout.parity_bits.emplace_back(ParityBit{ position, {} });
            for (int source = 0; source < position; ++source) {
                if (pattern[source] == '1' && random.one_in(3)) {
                    parity.sources.push_back(source);
                }
            }
        }
    }
}

template <class T>
void shuffle(Random& random, std::vector<T>& values)
{
    for (int i = static_cast<int>(values.size()); i > 1; --i) {
        std::swap(values[i - 1], values[random.below(i)]);
    }
}

} // namespace

int scaled(int trials)
{
    const char* const percent = std::getenv("FASTPOLAR_TEST_EFFORT");
    return std::max(1, trials * (percent != nullptr ? std::stoi(percent) : 100) / 100);
}

int Random::noise(int deviation)
{
    // The sum of twelve uniform values has a deviation of their range.
    int sum = 0;
    for (int i = 0; i < 12; ++i) {
        sum += below(1025) - 512;
    }
    return sum * deviation / 1024;
}

FrameLayout layout_of(const std::string& pattern)
{
    FrameLayout layout;
    layout.n = layout.coded_bits = static_cast<int>(pattern.size());
    for (int position = 0; position < layout.n; ++position) {
        if (pattern[position] == '1') {
            layout.message_positions.push_back(position);
        }
    }
    layout.payload_bits = static_cast<int>(layout.message_positions.size());
    return layout;
}

std::string pattern_of(const FrameLayout& layout)
{
    std::string pattern(layout.n, '0');
    for (const int position : layout.message_positions) {
        pattern[position] = '1';
    }
    for (const ParityBit& parity : layout.parity_bits) {
        pattern[parity.position] = 'p';
    }
    return pattern;
}

std::string random_pattern(Random& random, int n)
{
    const int jitter = 1 << (4 * random.below(4));
    const int threshold = random.below(16 * __builtin_ctz(n) + 1);
    std::string pattern(n, '0');
    for (int i = 0; i < n; ++i) {
        const int weight = 16 * __builtin_popcount(i) + 16 * i / n;
        pattern[i] = weight + random.below(jitter) - jitter / 2 >= threshold ? '1' : '0';
    }
    pattern[random.one_in(4) ? random.below(n) : n - 1] = '1';
    return pattern;
}

FrameLayout random_layout(Random& random, int n)
{
    FrameLayout layout = layout_of(random_pattern(random, n));
    layout.crc_bits = random.below(std::min(layout.payload_bits, kMaxCrcBits + 1));
    const int data_bits = layout.payload_bits - layout.crc_bits;
    const auto random_crc = [&] {
        std::uint64_t value = 0;
        for (int bit = 0; bit < layout.crc_bits; ++bit) {
            value = value << 1 | random.below(2);
        }
        return value;
    };
    layout.crc_offset = random_crc();
    std::generate_n(std::back_inserter(layout.crc_columns), data_bits, random_crc);
    layout.systematic = random.one_in(3);
    if (!layout.systematic && random.one_in(3)) {
        add_parity_bits(random, layout);
    }
    if (random.one_in(4)) {
        shuffle(random, layout.message_positions);
    }
    if (random.one_in(3)) {
        for (int i = 0, count = n + random.below(2 * n); i < count; ++i) {
            layout.transmit_order.push_back(i % n);
        }
        if (random.one_in(2)) {
            shuffle(random, layout.transmit_order);
        }
    }
    layout.segments = random.one_in(5) ? 2 : 1;
    layout.filler_bits = data_bits > 1 && random.one_in(5) ? 1 : 0;
    layout.payload_bits = layout.segments * data_bits - layout.filler_bits;
    layout.coded_bits = layout.segments * layout.segment_coded_bits() + random.one_in(5);
    if (random.one_in(3)) {
        std::generate_n(std::back_inserter(layout.scrambling), layout.segment_coded_bits(), [&] {
            return random.below(2);
        });
    }
    return layout;
}

Schedule greedy_schedule(const std::string& pattern, int list_size, bool one_shot)
{
    Schedule schedule = with_tables(list_size);
    Planner{ schedule, nullptr, one_shot }.plan(pattern);
    return schedule;
}

Schedule random_schedule(Random& random, const std::string& pattern, int list_size)
{
    Schedule schedule = with_tables(list_size);
    Planner{ schedule, &random, false }.plan(pattern);
    if (random.one_in(3)) {
        schedule.max_splits = random.below(4);
        schedule.max_fcs_size = random.below(4);
        schedule.upsilon = random.below(4);
        schedule.spc_odd_sets.resize(random.below(3));
    }
    return schedule;
}

} // namespace fastpolar::test
