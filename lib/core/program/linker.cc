// SPDX-License-Identifier: GPL-3.0-or-later
#include "linker.h"

#include "core/require.h"

namespace fastpolar {
namespace {

enum class Role : std::uint8_t { Frozen, Free, Parity };

/// Below this, holding a node's LLRs once a frame saves nothing.
constexpr int kShortestShared = 32;

constexpr int kShortestFused = 64;

/// Lets each long split's parent store its left child's LLRs, where the parent stores its own.
void fuse_left_children(std::vector<Step>& steps)
{
    const auto fuse = [](Step& step) {
        step.left_is_ready = step.kind == NodeKind::Split && step.length >= kShortestFused;
    };
    for (std::size_t i = 0; i < steps.size(); ++i) {
        if (steps[i].kind == NodeKind::Split) {
            fuse(steps[i + steps[i].right]);
            if (!steps[i].shared && !steps[i].left_is_ready) {
                fuse(steps[i + 1]);
            }
        }
    }
}

/// Walks the schedule, links its nodes, and checks each against the code's frozen set.
class Linker
{
public:
    Linker(const FrameLayout& layout, const Schedule& schedule, Program& program)
        : d_layout(layout), d_schedule(schedule), d_program(program), d_roles(layout.n)
    {
        for (const int position : layout.message_positions) {
            d_roles[position] = Role::Free;
        }
        for (const ParityBit& parity : layout.parity_bits) {
            d_roles[parity.position] = Role::Parity;
        }
    }

    /// `shared`: the parent holds its LLRs once a frame. `fed`: an ancestor feeds the parity bits.
    void link(int first, int length, bool shared, bool fed)
    {
        const int index = static_cast<int>(d_program.steps.size());
        require(index < static_cast<int>(d_schedule.nodes.size()) &&
                    d_schedule.nodes[index].length == length,
                "schedule: the nodes do not tile the code");
        Step step{ d_schedule.nodes[index] };
        step.first = first;
        d_program.steps.emplace_back();
        if (!fed && precedes_parity(first, length)) {
            step.parity_feed = add_parity_feed(first, length);
            fed = true;
        }
        if (step.kind == NodeKind::Split) {
            require(length >= 2, "schedule: a single bit cannot be split");
            step.shared =
                shared && !fed && length / 2 >= std::max(kShortestShared, d_program.list_size);
            if (length > kTileLength && length <= kLongestShortcut &&
                4 * count(first, length, Role::Frozen) <= length) {
                step.shortcut = d_program.shortcuts++;
            }
            link(first, length / 2, step.shared, fed);
            step.right = static_cast<int>(d_program.steps.size()) - index;
            link(first + length / 2, length / 2, false, fed);
        } else if (step.kind == NodeKind::Sr0Rep || step.kind == NodeKind::Sr1Spc) {
            link_sequence(step, first);
        } else {
            link_leaf(step, first);
        }
        d_program.leaves += step.kind != NodeKind::Split;
        if (!step.shared) {
            d_program.longest_unshared = std::max(d_program.longest_unshared, length);
        }
        d_program.short_subtrees += step.kind == NodeKind::Split && length == kTileLength;
        if (ends_walk(step)) {
            d_program.longest_walk_end = std::max(d_program.longest_walk_end, length);
        }
        d_program.is_basic &= is_basic(step) || (step.kind == NodeKind::Split && !fed);
        d_program.steps[index] = step;
    }

private:
    int count(int first, int length, Role role) const
    {
        const auto start = d_roles.begin() + first;
        return static_cast<int>(std::count(start, start + length, role));
    }

    /// Checks for `frozen` frozen bits followed by free ones.
    void expect(int first, int length, int frozen) const
    {
        require(length <= kMaxNodeLength, "schedule: a node is longer than 1024");
        require(count(first, frozen, Role::Frozen) == frozen &&
                    count(first + frozen, length - frozen, Role::Free) == length - frozen,
                "schedule: a node does not match the frozen set");
    }

    void link_leaf(Step& step, int first) const
    {
        switch (step.kind) {
        case NodeKind::R0:
            return expect(first, step.length, step.length);
        case NodeKind::Rep:
            return expect(first, step.length, step.length - 1);
        case NodeKind::R1:
            return expect(first, step.length, 0);
        case NodeKind::Spc:
            require(step.length >= 2, "schedule: an SPC node needs two bits");
            return expect(first, step.length, 1);
        default:
            require(step.kind == NodeKind::Parity && step.length == 1 &&
                        d_roles[first] == Role::Parity,
                    "schedule: a node is of no known kind, or is not on a parity bit");
            step.parity_index = count(0, first, Role::Parity);
        }
    }

    void link_sequence(Step& step, int first)
    {
        const std::size_t source = d_program.steps.size();
        step.source_length = source < d_schedule.nodes.size() ? d_schedule.nodes[source].length : 0;
        require(is_power_of_two(step.source_length) && step.source_length < step.length &&
                    step.length <= kMaxNodeLength && count(first, step.length, Role::Parity) == 0 &&
                    (step.block_mask & ~(step.length - step.source_length)) == 0,
                "schedule: a sequence node has an impossible shape");
        const bool low_rate = step.kind == NodeKind::Sr0Rep;
        for (int block = step.source_length; block < step.length; block *= 2) {
            const int marked = (step.block_mask & block) != 0;
            if (low_rate) {
                expect(first + step.length - 2 * block, block, block - marked);
            } else {
                expect(first + block, block, marked);
            }
        }
        if (low_rate) {
            require(__builtin_popcount(step.block_mask) <= kMaxRepBlocks,
                    "schedule: an SR0/REP node has more than 4 REP blocks");
            first += step.length - step.source_length;
        } else {
            d_program.longest_sr1_spc = std::max(d_program.longest_sr1_spc, step.length);
            if (step.one_shot && step.block_mask != 0) {
                step.flip_coordinates = find_flip_coordinates(step);
            }
        }
        link(first, step.source_length, false, true);
    }

    int find_flip_coordinates(const Step& step) const
    {
        const std::vector<FlipCoordinates>& tables = d_schedule.flip_coordinates;
        const auto found = std::find_if(tables.begin(), tables.end(), [&](const auto& table) {
            return table.length == step.length && table.source_length == step.source_length &&
                   table.block_mask == step.block_mask;
        });
        require(found != tables.end(), "schedule: an RSR1 node has no flip-coordinate set");
        return static_cast<int>(found - tables.begin());
    }

    bool precedes_parity(int first, int length) const
    {
        return !d_layout.parity_bits.empty() && first < d_layout.parity_bits.back().position &&
               count(first, length, Role::Parity) == 0 && count(first, length, Role::Free) > 0;
    }

    int add_parity_feed(int first, int length)
    {
        std::vector<Words> checks;
        for (const ParityBit& parity : d_layout.parity_bits) {
            Words& check = checks.emplace_back(words_for(length));
            for (const int source : parity.sources) {
                // Bit j of u is the XOR of the bits of x whose index contains j.
                const int j = source - first;
                for (int i = j; j >= 0 && i < length; i = (i + 1) | j) {
                    toggle_bit(check.data(), i);
                }
            }
        }
        d_program.parity_feeds.emplace_back(checks, length);
        return static_cast<int>(d_program.parity_feeds.size()) - 1;
    }

    const FrameLayout& d_layout;
    const Schedule& d_schedule;
    Program& d_program;
    std::vector<Role> d_roles;
};

} // namespace

void link_steps(const FrameLayout& layout, const Schedule& schedule, Program& program)
{
    Linker(layout, schedule, program).link(0, layout.n, true, false);
    require(program.steps.size() == schedule.nodes.size(),
            "schedule: there are nodes beyond the code");
    fuse_left_children(program.steps);
}

} // namespace fastpolar
