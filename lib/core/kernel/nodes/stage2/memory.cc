// SPDX-License-Identifier: GPL-3.0-or-later
#include "memory.h"

#include "core/program/workspace.h"

#include <numeric>

namespace fastpolar {

int most_live_rows(const Program& program)
{
    return std::clamp(128 * program.list_size, 1024, 4096);
}

int stage2_rows(const Program& program)
{
    const int length = program.longest_sr1_spc;
    int pool = 0;
    for (const Step& step : program.steps) {
        if (step.kind == NodeKind::Sr1Spc) {
            const int for_sr1 = 4 * program.list_size + static_cast<int>(program.sr1_sets.size());
            const int for_rsr1 = 2 * length + 4 * (program.upsilon + 1);
            pool = std::max(pool,
                            step.one_shot ? std::max(for_sr1, for_rsr1)
                                          : kLiveRows * (most_live_rows(program) + 1));
        }
    }
    return length == 0 ? 0 : (1 + kSplitRows) * length + 2 + words_for(length, kLaneBits) + pool;
}

Stage2Memory::Stage2Memory(const std::vector<Program>& programs)
{
    const auto has_nodes = [](const Program& program) { return program.longest_sr1_spc > 0; };
    if (std::none_of(programs.begin(), programs.end(), has_nodes)) {
        return;
    }
    const Program& longest = programs.back();
    ranks.resize(most_live_rows(longest) + 1);
    for (std::vector<std::uint16_t>* slots : { &live, &spare, &parents }) {
        slots->resize(ranks.size());
    }
    labelled.resize(2 * kMaxLanes);
    for (int frame = 0; frame < kMaxFramesAPass; ++frame) {
        best.emplace_back(frame == 0 ? longest.list_size : kMaxFramesAPass / (frame + 1));
    }
    int upsilon = 0;
    for (const Program& program : programs) {
        upsilon = std::max(upsilon, program.upsilon);
        sets.resize(std::max(sets.size(), program.sr1_sets.size()));
    }
    pairs_left.resize(static_cast<std::size_t>(upsilon + 1) *
                      std::max(longest.list_size, kMaxFramesAPass));
}

void Stage2Memory::keep_labels(std::uint16_t* kept, int count)
{
    std::array<SplitSet, kMaxLanes> sets;
    std::transform(kept, kept + count, sets.begin(), [this](int label) { return labelled[label]; });
    std::copy_n(sets.begin(), count, labelled.begin());
    std::iota(kept, kept + count, 0);
}

} // namespace fastpolar
