// SPDX-License-Identifier: GPL-3.0-or-later
#include "front_end.h"

#include "modem/dsp/sample_history.h"
#include "modem/dsp/vectors.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <vector>

namespace fastpolar::link {
namespace {

/// An impulse has this many times the peak power around it. Noise does so once in a million.
constexpr float kImpulse = 5;
constexpr int kBlankingPasses = 3;
/// The peak power of steady noise varies far less than this from chunk to chunk.
constexpr float kJump = 50;
constexpr float kUnknown = std::numeric_limits<float>::infinity();

/// Short runs of samples, of which the last takes the remainder.
struct Chunks {
    Chunks(int samples, int length)
        : samples(samples), length(length), count(std::max(1, samples / length))
    {
    }

    Span operator[](int c) const
    {
        return { c * length, c + 1 < count ? (c + 1) * length : samples };
    }

    int samples;
    int length;
    int count;
};

Complex typical_dc(const Complex* samples, const Chunks& chunks)
{
    std::vector<float> real(chunks.count);
    std::vector<float> imag(chunks.count);
    for (int c = 0; c < chunks.count; ++c) {
        const Complex mean =
            sum_of(samples + chunks[c].first, chunks[c].size()) / float(chunks[c].size());
        real[c] = mean.real();
        imag[c] = mean.imag();
    }
    return { quantile(real, 0.5), quantile(imag, 0.5) };
}

/// The quietest of the three chunks on the louder side, so that a burst's edge is no impulse.
float surrounding_peak(const std::vector<float>& peaks, int c)
{
    const int count = static_cast<int>(peaks.size());
    float level = 0;
    for (const int side : { -1, 1 }) {
        float least = kUnknown;
        for (int i = c + side; std::abs(i - c) <= 3 && i >= 0 && i < count; i += side) {
            least = std::min(least, peaks[i]);
        }
        level = least == kUnknown ? level : std::max(level, least);
    }
    return level > 0 ? level : kUnknown;
}

bool blank_impulses(Complex* samples, const Chunks& chunks, Complex dc, std::vector<float>& peaks)
{
    bool blanked = false;
    for (int c = 0; c < chunks.count; ++c) {
        const float limit = kImpulse * surrounding_peak(peaks, c);
        const auto loud = [&](Complex sample) { return std::norm(sample - dc) > limit; };
        // What lasts longer may be a narrow signal, which a filter removes at less cost.
        const auto brief = [&] {
            const Span around{ chunks[std::max(c - 1, 0)].first,
                               chunks[std::min(c + 1, chunks.count - 1)].end };
            const auto raised = [&](Complex x) { return 3 * std::norm(x - dc) > limit; };
            return 8 * std::count_if(samples + around.first, samples + around.end, raised) <
                   around.size();
        };
        if (peaks[c] > limit && brief()) {
            std::replace_if(samples + chunks[c].first, samples + chunks[c].end, loud, dc);
            peaks[c] = peak_power(samples + chunks[c].first, chunks[c].size(), dc);
            blanked = true;
        }
    }
    return blanked;
}

std::vector<Span> steady_stretches(const Chunks& chunks, const std::vector<float>& peaks)
{
    std::vector<Span> stretches;
    float least = 0;
    float most = 0;
    for (int c = 0; c < chunks.count; ++c) {
        least = std::min(least, peaks[c]);
        most = std::max(most, peaks[c]);
        if (c == 0 || most > kJump * least) {
            stretches.push_back(chunks[c]);
            least = most = peaks[c];
        }
        stretches.back().end = chunks[c].end;
    }
    return stretches;
}

/// Returns the power that is left. A short stretch's own mean is mostly chance, so it loses the
/// `usual` DC, unless that is plainly not its own.
FASTPOLAR_HOT float remove_dc(Complex* samples, int count, bool is_short, Complex usual)
{
    constexpr int kPart = 64;
    std::complex<double> sum;
    double weights = 0;
    for (int i = 0; i < count; i += kPart) {
        // The ends count for little, or a strong carrier nearby would leak into the mean.
        const int size = std::min(kPart, count - i);
        const double parabola = (i + 0.5 * size) * (count - i - 0.5 * size);
        sum += parabola * parabola * std::complex<double>(sum_of(samples + i, size));
        weights += parabola * parabola * size;
    }
    const auto subtract = [&](Complex dc) {
        std::transform(samples, samples + count, samples, [dc](Complex x) { return x - dc; });
        return energy_of(samples, count) / count;
    };
    const Complex own(sum / weights);
    const float power = subtract(own);
    return is_short && std::norm(usual - own) < power ? subtract(usual - own) : power;
}

} // namespace

void condition(Complex* samples, int count, int samples_per_symbol, float headroom)
{
    if (count == 0) {
        return;
    }
    const Chunks chunks(count, std::max(64, 8 * samples_per_symbol));
    const Complex dc = typical_dc(samples, chunks);
    std::vector<float> peaks(chunks.count);
    for (int c = 0; c < chunks.count; ++c) {
        peaks[c] = peak_power(samples + chunks[c].first, chunks[c].size(), dc);
    }
    for (int pass = 0; pass < kBlankingPasses && blank_impulses(samples, chunks, dc, peaks);) {
        ++pass;
    }

    const std::vector<Span> stretches = steady_stretches(chunks, peaks);
    std::vector<float> powers;
    float quietest = kUnknown;
    for (const Span stretch : stretches) {
        const bool is_short = stretches.size() > 1 && stretch.size() < 16 * chunks.length;
        powers.push_back(remove_dc(samples + stretch.first, stretch.size(), is_short, dc));
        quietest = std::isnormal(powers.back()) ? std::min(quietest, powers.back()) : quietest;
    }
    for (std::size_t i = 0; i < stretches.size(); ++i) {
        const float unit = std::max(quietest, powers[i] / headroom);
        const float gain = std::isnormal(powers[i]) ? 1 / std::sqrt(unit) : 0;
        scale(samples + stretches[i].first, stretches[i].size(), gain);
    }
}

FASTPOLAR_HOT float pulsed_share(const Complex* samples, int count, int samples_per_symbol)
{
    // Of steady noise's samples, one in seven has under this share of the mean power.
    constexpr float kGap = 0.15F;
    const Chunks chunks(count, 16 * samples_per_symbol);
    int pulsed = 0;
    for (int c = 0; c < chunks.count && count > 0; ++c) {
        const Span span = chunks[c];
        const float low = kGap * energy_of(samples + span.first, span.size()) / span.size();
        int gaps = 0;
        int edges = 0;
        for (int i = span.first; i < span.end; ++i) {
            gaps += static_cast<int>(std::norm(samples[i]) < low);
        }
        for (int i = span.first + 1; i < span.end && gaps > 0.35F * span.size(); ++i) {
            edges += static_cast<int>(std::norm(samples[i]) < low &&
                                      std::norm(samples[i - 1]) > 6 * low);
        }
        pulsed += static_cast<int>(edges > 1);
    }
    return float(pulsed) / chunks.count;
}

void soften_pulses(Complex* samples, int count)
{
    std::vector<float> powers(count);
    std::transform(
        samples, samples + count, powers.begin(), [](Complex x) { return std::norm(x); });
    const float limit = 10 * quantile(powers, 0.25); // Three times the mean power of the gaps.
    for (int i = 0; i < count && limit > 0; ++i) {
        samples[i] *= std::sqrt(limit) / std::max(std::norm(samples[i]), limit);
    }
}

} // namespace fastpolar::link
