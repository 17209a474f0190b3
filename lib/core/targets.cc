// SPDX-License-Identifier: GPL-3.0-or-later
#include "target.h"

#include <fastpolar/list_decoder.h>

#include <cstdlib>
#include <stdexcept>

namespace fastpolar {

// kernel/kernel.cc defines one of these each time it is compiled.
namespace avx512 {
extern const Target kTarget;
}
namespace avx2 {
extern const Target kTarget;
}
namespace sse4 {
extern const Target kTarget;
}
namespace neon {
extern const Target kTarget;
}
namespace portable {
extern const Target kTarget;
}

namespace {

struct NamedTarget {
    std::string name;
    const Target* target;
};

/// The fastest first.
std::vector<NamedTarget> supported_targets()
{
    std::vector<NamedTarget> targets;
#ifdef FASTPOLAR_HAS_AVX512
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512bw")) {
        targets.push_back({ "avx512", &avx512::kTarget });
    }
#endif
#ifdef FASTPOLAR_HAS_AVX2
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi2") &&
        __builtin_cpu_supports("fma")) {
        targets.push_back({ "avx2", &avx2::kTarget });
    }
#endif
#ifdef FASTPOLAR_HAS_SSE4
    if (__builtin_cpu_supports("sse4.2")) {
        targets.push_back({ "sse4", &sse4::kTarget });
    }
#endif
#ifdef FASTPOLAR_HAS_NEON
    targets.push_back({ "neon", &neon::kTarget });
#endif
#ifdef FASTPOLAR_HAS_PORTABLE
    targets.push_back({ "portable", &portable::kTarget });
#endif
    if (targets.empty()) {
        throw std::runtime_error("this CPU has none of the instruction sets that the decoder was "
                                 "built for; configure with -DFASTPOLAR_KERNELS=portable");
    }
    return targets;
}

std::vector<NamedTarget> targets_chosen_first()
{
    std::vector<NamedTarget> targets = supported_targets();
    const char* const forced = std::getenv("FASTPOLAR_SIMD");
    if (forced == nullptr || *forced == '\0') {
        return targets;
    }
    std::string names;
    for (auto target = targets.begin(); target != targets.end(); ++target) {
        if (target->name == forced) {
            std::rotate(targets.begin(), target, target + 1);
            return targets;
        }
        names += (names.empty() ? "" : ", ") + target->name;
    }
    throw std::invalid_argument("FASTPOLAR_SIMD must be one of " + names + " on this CPU, not '" +
                                forced + "'");
}

} // namespace

const Target& current_target() { return *targets_chosen_first().front().target; }

std::vector<std::string> simd_targets()
{
    std::vector<std::string> names;
    for (const NamedTarget& target : targets_chosen_first()) {
        names.push_back(target.name);
    }
    return names;
}

} // namespace fastpolar
