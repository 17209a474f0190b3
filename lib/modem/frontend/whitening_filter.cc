// SPDX-License-Identifier: GPL-3.0-or-later
#include "whitening_filter.h"

#include "modem/dsp/fir.h"
#include "modem/dsp/pulse.h"

#include <algorithm>
#include <cmath>

namespace fastpolar::modem {
namespace {

constexpr int kWhiteningHalfLength = 32; ///< In half symbols: one tap for each group of bins.
/// The noise is not white if a group has this many times its usual power. That is five standard
/// deviations of a clean group's.
constexpr float kColouredRatio = 2;
/// Up to this many times the usual power, one standard deviation more, a group is left alone.
constexpr float kHarmlessRatio = 1.2F;
/// Signal and noise together over the noise alone, where a burst can just be decoded.
constexpr float kUsualOverNoise = 3.5;
/// Beyond the band's edge, the matched filter's power gain counts as this, to bound the ratios.
constexpr double kLeastFilterGain = 0.05;

} // namespace

std::optional<WhiteningFilter> WhiteningFilter::design(const BurstSpectrum& spectrum)
{
    const int groups = spectrum.groups().size();
    const float usual = spectrum.usual_density();
    std::vector<float> ratios(groups);
    bool coloured = false;
    for (int g = 0; g < groups; ++g) {
        const double passed = squared(pulse_gain(spectrum.frequency_of(g)));
        ratios[g] = spectrum.groups()[g].mean / (usual * std::max(passed, kLeastFilterGain));
        coloured |= ratios[g] > kColouredRatio;
    }
    if (!coloured || !std::isnormal(usual)) {
        return std::nullopt;
    }

    WhiteningFilter filter;
    filter.d_taps.resize(2 * kWhiteningHalfLength + 1);
    Complex* const centre = &filter.d_taps[kWhiteningHalfLength];
    const int half_length = std::min(kWhiteningHalfLength, groups / 2);
    for (int g = 0; g < groups; ++g) {
        const auto at = [&](int step) { return ratios[wrapped(g + step, groups)]; };
        const float excess = std::max(0.0F, (at(-1) + 4 * at(0) + at(1)) / 6 - kHarmlessRatio);
        const float weight = 1 / (1 + kUsualOverNoise * excess) / groups;
        for (int lag = -half_length; lag <= half_length; ++lag) {
            centre[lag] += std::polar<float>(weight, kPi * spectrum.frequency_of(g) * lag);
        }
    }
    for (int lag = -half_length; lag <= half_length; ++lag) {
        centre[lag] *= 0.5 + 0.5 * std::cos(kPi * lag / half_length); // A Hann window.
    }
    return filter;
}

Samples WhiteningFilter::apply(const Samples& filtered) const
{
    return convolved(filtered, d_taps);
}

} // namespace fastpolar::modem
