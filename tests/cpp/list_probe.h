// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Reads the kernel's whole list, which the decoder's interface keeps to itself.

#include "core/target.h"
#include "exact_lists.h"
#include "random_plans.h"

#include <gtest/gtest.h>

#include <memory>
#include <set>

namespace fastpolar::test {

struct Path {
    int metric;
    bool lost;
    Bits u;
};

/// Runs a schedule straight on the kernel, with the frame in the last of its slots.
class ListProbe
{
public:
    ListProbe(const std::string& pattern, const Schedule& schedule, bool single_frame)
        : d_programs{ Program(layout_of(pattern), schedule) },
          d_kernel(current_target().kernel(d_programs[0], single_frame)),
          d_memory(Rows::size(d_programs[0], d_kernel.format)),
          d_rows(d_programs[0], d_kernel.format, d_memory.data()), d_stage2(d_programs)
    {
    }

    std::vector<Path> decode(const Llrs& llrs)
    {
        AlignedBuffer<std::int16_t> neighbour(llrs.size() + kMinChannelLength);
        AlignedBuffer<std::int16_t> channel(llrs.size() + kMinChannelLength);
        std::copy(llrs.rbegin(), llrs.rend(), neighbour.data());
        std::copy(llrs.begin(), llrs.end(), channel.data());
        std::vector<const std::int16_t*> channels(d_kernel.frames, neighbour.data());
        channels.back() = channel.data();
        d_kernel.run(d_programs[0], channels.data(), d_rows, d_stage2, {});

        const int lanes = d_rows.lanes;
        const int end = d_kernel.frames * d_programs[0].list_size;
        std::vector<Path> paths;
        for (int lane = end - d_programs[0].list_size; lane < end; ++lane) {
            const std::uint16_t* const metric = d_rows.metric + lane;
            Bits u(llrs.size());
            for (std::size_t i = 0; i < u.size(); ++i) {
                u[i] = (d_rows.word[i / kLaneBits * lanes + lane] >> (i % kLaneBits)) & 1;
            }
            paths.push_back({ metric[0] + metric[lanes], metric[0] == kLost, u });
        }
        return paths;
    }

private:
    std::vector<Program> d_programs;
    Kernel d_kernel;
    AlignedBuffer<std::uint16_t> d_memory;
    Rows d_rows;
    Stage2Memory d_stage2;
};

inline bool is_codeword(const Path& path, const std::string& pattern)
{
    return std::equal(path.u.begin(), path.u.end(), pattern.begin(), [](int bit, char role) {
        return bit == 0 || role != '0';
    });
}

/// Checks that the paths are distinct codewords with true metrics, and returns those.
inline std::vector<int>
checked_metrics(const std::vector<Path>& paths, const std::string& pattern, const Llrs& llrs)
{
    std::set<Bits> seen;
    std::vector<int> metrics;
    for (const Path& path : paths) {
        EXPECT_TRUE(is_codeword(path, pattern));
        if (!path.lost) {
            EXPECT_TRUE(seen.insert(path.u).second) << "a duplicate";
            EXPECT_EQ(path.metric, metric_of(transform(path.u), llrs));
            metrics.push_back(path.metric);
        }
    }
    return metrics;
}

inline Llrs noisy_llrs(Random& random, std::size_t n, int mean, int deviation)
{
    Llrs llrs(n);
    std::generate(llrs.begin(), llrs.end(), [&] { return mean + random.noise(deviation); });
    return llrs;
}

/// A path on its way into a node.
struct Parent {
    int metric;
    Llrs llrs;
};

/// Puts a node under test either at the root, or after an R1 node that fills the list.
class NodeBench
{
public:
    NodeBench(const std::string& pattern, Schedule schedule, bool after_r1)
        : d_length(pattern.size()), d_r1(after_r1 ? d_length : 0, '1'), d_pattern(d_r1 + pattern)
    {
        if (after_r1) {
            const int length = static_cast<int>(d_length);
            d_r1_probe = std::make_unique<ListProbe>(
                d_r1, greedy_schedule(d_r1, schedule.list_size, false), false);
            schedule.nodes.insert(schedule.nodes.begin(),
                                  { { NodeKind::Split, 2 * length }, { NodeKind::R1, length } });
        }
        d_probe = std::make_unique<ListProbe>(d_pattern, schedule, !after_r1);
    }

    struct Outcome {
        std::vector<Parent> parents;
        std::vector<int> metrics;
    };

    /// The node sees LLRs with a mean of 4 and a variance of 8, in fifths.
    Outcome run(Random& random)
    {
        if (!d_r1_probe) {
            const Llrs llrs = noisy_llrs(random, d_length, 20, 14);
            return { { { 0, llrs } }, checked_metrics(d_probe->decode(llrs), d_pattern, llrs) };
        }
        const Llrs llrs = noisy_llrs(random, 2 * d_length, 10, 10);
        Outcome outcome{ {}, checked_metrics(d_probe->decode(llrs), d_pattern, llrs) };
        for (const Path& path : d_r1_probe->decode(fold(llrs, d_length))) {
            if (!path.lost) {
                const Bits left = transform(path.u);
                Llrs right(d_length);
                for (std::size_t i = 0; i < d_length; ++i) {
                    right[i] = llrs[i + d_length] + (left[i] != 0 ? -llrs[i] : llrs[i]);
                }
                outcome.parents.push_back({ path.metric, right });
            }
        }
        return outcome;
    }

private:
    std::size_t d_length;
    std::string d_r1;
    std::string d_pattern;
    std::unique_ptr<ListProbe> d_r1_probe;
    std::unique_ptr<ListProbe> d_probe;
};

using Search = std::vector<int> (*)(const std::string&, const Llrs&, int);

/// The lowest metrics over all pairs of a parent and a codeword.
inline std::vector<int> best_of_all(const std::vector<Parent>& parents,
                                    const std::string& pattern,
                                    int count,
                                    Search search)
{
    std::vector<int> metrics;
    for (const Parent& parent : parents) {
        for (const int metric : search(pattern, parent.llrs, count)) {
            metrics.push_back(parent.metric + metric);
        }
    }
    keep_best(metrics, count);
    return metrics;
}

} // namespace fastpolar::test
