// SPDX-License-Identifier: GPL-3.0-or-later
#include "dc_remover.h"

#include "modem/dsp/vectors.h"

#include <algorithm>
#include <vector>

namespace fastpolar::modem {
namespace {

/// The mean of fewer chunks than this, 128 symbols or more, is mostly the signal's and not DC.
constexpr int kShortSegmentChunks = 16;

/// The window weights the ends little. Otherwise a strong tone near DC would leak into the mean.
Complex windowed_mean(const Complex* samples, int count)
{
    constexpr int kPart = 64; // Samples that share one weight.
    std::complex<double> sum;
    double weights = 0;
    for (int i = 0; i < count; i += kPart) {
        const int size = std::min(kPart, count - i);
        const double parabola = (i + 0.5 * size) * (count - i - 0.5 * size);
        sum += parabola * parabola * std::complex<double>(sum_of(samples + i, size));
        weights += parabola * parabola * size;
    }
    return Complex(sum / weights);
}

FASTPOLAR_HOT float subtract_and_measure(Complex* samples, int count, Complex dc)
{
    std::transform(samples, samples + count, samples, [dc](Complex x) { return x - dc; });
    return energy_of(samples, count) / count;
}

} // namespace

DcRemover::DcRemover(const Complex* samples, const Chunks& chunks) : d_chunks(chunks)
{
    std::vector<float> real(chunks.count);
    std::vector<float> imag(chunks.count);
    for (int c = 0; c < chunks.count; ++c) {
        const Complex mean =
            sum_of(samples + chunks[c].first, chunks[c].size()) / float(chunks[c].size());
        real[c] = mean.real();
        imag[c] = mean.imag();
    }
    d_typical_dc = { quantile(real, 0.5), quantile(imag, 0.5) };
}

float DcRemover::remove(Complex* samples, Span segment) const
{
    Complex* const first = samples + segment.first;
    const Complex own = windowed_mean(first, segment.size());
    const float power = subtract_and_measure(first, segment.size(), own);
    // A short segment loses the typical DC instead, unless its own is plainly another.
    const bool is_short =
        segment.size() < std::min(d_chunks.samples, kShortSegmentChunks * d_chunks.length);
    return is_short && std::norm(d_typical_dc - own) < power
               ? subtract_and_measure(first, segment.size(), d_typical_dc - own)
               : power;
}

} // namespace fastpolar::modem
