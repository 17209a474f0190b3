// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "best_words.h"
#include "survivors.h"

namespace fastpolar {

/// Stage II of SR1/SPC nodes: finds the best words that meet every parity constraint. Its lists
/// grow and shrink frame by frame, so unlike the other nodes it is scalar.
class Stage2
{
public:
    explicit Stage2(const std::vector<Program>& programs);

    /// Leaves at least one valid word in `best()`. Returns tau, the sequential steps it took.
    int decode(const Survivors& survivors);

    const BestWords& best() const { return d_best; }

private:
    int split_sequentially(const Survivors& survivors); // sequential.cc: SR1 and RSR1, FSL
    void combine_subcodes(const Survivors& survivors);  // sr1_one_shot.cc: SR1, FPL
    void flip_pairs(const Survivors& survivors);        // rsr1_one_shot.cc: RSR1, FPL
    void repair(const Survivors& survivors);

    BestWords d_best;
    BestWords d_sigmas;
    std::vector<Candidate> d_live;
    std::vector<Candidate> d_born;
    std::vector<Candidate> d_bases;
    std::vector<int> d_pairs_left;
};

inline Candidate unsplit(const Survivors& survivors, int path)
{
    Candidate word;
    word.metric = static_cast<std::int16_t>(survivors.metric(path));
    word.syndrome = survivors.syndrome(path);
    word.survivor = path;
    return word;
}

/// Metrics are held in 16 bits, and all from `kLost` up mean the same.
inline std::int16_t capped(int metric)
{
    return static_cast<std::int16_t>(std::min(metric, kLost));
}

} // namespace fastpolar
