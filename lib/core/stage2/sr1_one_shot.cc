// SPDX-License-Identifier: GPL-3.0-or-later
// FPL for SR1 nodes (the paper's section IV-C-2).
#include "stage2.h"

namespace fastpolar {
namespace {

/// Offers `sigmas` the flip sets of one subcode from the SPC table (eq. 26). `members` are its
/// positions from rank 1 up; rank 0 is its weakest.
void decode_subcode(
    const Survivors& survivors, int path, const int* members, int count, BestWords& sigmas)
{
    const int weakest_cost = survivors.flip_cost(path, survivors.weakest(path, members[0]));
    for (const FlipSet& set : survivors.program.spc_sets) {
        if (set.ranks.back() > count) {
            return;
        }
        Candidate sigma;
        if (!(weakest_cost < 0 ? set.for_odd : set.for_even) ||
            !sigma.can_split(static_cast<int>(set.ranks.size()))) {
            continue;
        }
        int cost = set.ranks.size() % 2 == 1 ? weakest_cost : 0;
        for (const int rank : set.ranks) {
            cost += survivors.flip_cost(path, members[rank - 1]);
            sigma.split(members[rank - 1]);
        }
        sigma.metric = capped(cost);
        sigmas.offer(sigma);
    }
}

/// Finds the L - 1 smallest sigmas below `budget`. A sigma is at least the delta of each of its
/// positions, so only the L - 1 smallest deltas can take part.
void find_sigmas(const Survivors& survivors, int path, int budget, BestWords& sigmas)
{
    std::array<int, kMaxListSize> positions;
    int count = 0;
    for (; count < std::min(survivors.count() - 1, survivors.splittable()); ++count) {
        survivors.ranking.reach(count);
        if (survivors.delta(path, count) >= budget) {
            break;
        }
        // Group by subcode, keeping the order of rank within each.
        const int position = survivors.position(path, count);
        int at = count;
        for (; at > 0 && survivors.subcode(positions[at - 1]) > survivors.subcode(position); --at) {
            positions[at] = positions[at - 1];
        }
        positions[at] = position;
    }
    sigmas.reset(survivors.count() - 1, budget);
    for (int first = 0, end = 0; first < count; first = end) {
        while (end < count && survivors.subcode(positions[end] ^ positions[first]) == 0) {
            ++end;
        }
        decode_subcode(survivors, path, &positions[first], end - first, sigmas);
    }
}

/// Adds a sigma's splits to `word`. Two sigmas of one subcode do not add up, so that fails.
bool add_sigma(const Survivors& survivors, const Candidate& sigma, Candidate& word)
{
    for (int i = 0; i < word.split_count; ++i) {
        if (survivors.subcode(word.splits[i] ^ sigma.splits[0]) == 0) {
            return false;
        }
    }
    if (!word.can_split(sigma.split_count)) {
        return false;
    }
    word.metric = capped(word.metric + sigma.metric);
    for (int i = 0; i < sigma.split_count; ++i) {
        word.split(sigma.splits[i]);
    }
    return true;
}

} // namespace

/// Decodes the subcodes as SPC nodes, then combines their sigmas like an R1 node's bits (eq. 27).
void Stage2::combine_subcodes(const Survivors& survivors)
{
    for (int path = 0; path < survivors.count(); ++path) {
        find_sigmas(survivors, path, d_best.threshold() - survivors.metric(path), d_sigmas);
        for (const FlipSet& set : survivors.program.sr1_sets) {
            if (set.ranks.back() >= d_sigmas.size()) {
                break;
            }
            Candidate word = unsplit(survivors, path);
            if (std::all_of(set.ranks.begin(), set.ranks.end(), [&](int rank) {
                    return add_sigma(survivors, d_sigmas[rank], word);
                })) {
                d_best.offer(word);
            }
        }
    }
}

} // namespace fastpolar
