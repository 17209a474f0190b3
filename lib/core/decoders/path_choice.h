// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <fastpolar/frame_layout.h>
#include <fastpolar/plan.h>

#include <algorithm>

namespace fastpolar {

struct Choice {
    int path = 0;
    int mask_index = -1; ///< Into the plan's `crc_masks`; -1 if the CRC failed.
};

/// The index of the plan's mask that equals a path's CRC mismatch, or -1.
inline int find_mask(const DecoderPlan& plan, std::uint64_t mismatch)
{
    const std::vector<std::uint64_t>& masks = plan.crc_masks;
    const auto found = std::lower_bound(masks.begin(), masks.end(), mismatch);
    return found != masks.end() && *found == mismatch ? static_cast<int>(found - masks.begin())
                                                      : -1;
}

/// Chooses the best path that passes the CRC, or else the best path. Paths are numbered from the
/// best; `mismatch(path)` is its CRC XOR the one that its data would have.
///
/// Where the CRC carries an address, a list holds the true payload under neighbouring addresses
/// too. A path is therefore not taken if one for another address fits the input much better.
template <class Mismatch, class Metric>
Choice choose_path(const FrameLayout& layout,
                   const DecoderPlan& plan,
                   int paths,
                   const Mismatch& mismatch,
                   const Metric& metric)
{
    int rival = -1;
    for (int path = 0; path < paths; ++path) {
        const std::uint64_t off_by = mismatch(path);
        if (const int mask_index = find_mask(plan, off_by); mask_index >= 0) {
            if (rival >= 0 && metric(path) > plan.rival_ratio * metric(rival)) {
                break;
            }
            return { path, mask_index };
        }
        if (rival < 0 && (off_by & ~layout.crc_address_mask) == 0) {
            rival = path;
        }
    }
    return {};
}

} // namespace fastpolar
