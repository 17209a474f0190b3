// SPDX-License-Identifier: GPL-3.0-or-later
#include "correlator.h"

#include "../core/require.h"
#include "lanes.h"

#include <fastpolar/list_decoder.h>

#include <cmath>
#include <cstring>

namespace fastpolar::link {
namespace {

/// Two vectors of lags at a time hide the latency of the sums, and still fit the registers.
template <class Vector>
struct Lags {
    static constexpr int kEach = sizeof(Vector) / sizeof(float);
    static constexpr int kCount = 2 * kEach;

    [[gnu::always_inline]] void add(float weight, const float* values)
    {
        Vector first;
        Vector second;
        std::memcpy(&first, values, sizeof first);
        std::memcpy(&second, values + kEach, sizeof second);
        low += weight * first;
        high += weight * second;
    }

    [[gnu::always_inline]] void store(float* values) const
    {
        std::memcpy(values, &low, sizeof low);
        std::memcpy(values + kEach, &high, sizeof high);
    }

    [[gnu::always_inline]] void fold(const Lags& other, float* sum, float* difference) const
    {
        Lags{ low + other.low, high + other.high }.store(sum);
        Lags{ low - other.low, high - other.high }.store(difference);
    }

    Vector low{};
    Vector high{};
};

/// The even and odd parts about the centre give a frequency and its negative at once.
template <class Vector>
[[gnu::always_inline]] inline void keep_larger(Vector& best,
                                               const Vector& even_real,
                                               const Vector& even_imag,
                                               const Vector& odd_real,
                                               const Vector& odd_imag)
{
    const Vector a = even_real + odd_imag;
    const Vector b = even_imag - odd_real;
    const Vector c = even_real - odd_imag;
    const Vector d = even_imag + odd_real;
    const Vector above = a * a + b * b;
    const Vector below = c * c + d * d;
    best = above > best ? above : best;
    best = below > best ? below : best;
}

} // namespace

FrequencyGrid::FrequencyGrid(int preamble_symbols, double range)
{
    require(range >= 0 && range <= 0.2, "frequency_range must be from 0 to 0.2");
    step = kPi / preamble_symbols;
    bins = static_cast<int>(std::ceil(2 * kPi * range / step));
    segment = 16;
    while (segment * range > 0.25) {
        segment /= 2;
    }
}

Correlator::Correlator(const AirFormat& format, const FrequencyGrid& grid)
    : d_grid(grid), d_avx2(simd_targets().front().rfind("avx", 0) == 0),
      d_preamble(format.known().begin(), format.known().begin() + format.preamble_symbols()),
      d_segments(format.preamble_symbols() / grid.segment)
{
    for (int bin = 0; bin <= grid.bins; ++bin) {
        for (std::size_t s = 0; s < d_segments.size() / 2; ++s) {
            d_turns.push_back(std::polar<float>(1, bin * grid.step * grid.segment * (s + 0.5)));
        }
    }
}

/// Leaves the even parts in the segments' second half, and the odd parts mirrored in the first.
template <class Vector>
[[gnu::always_inline]] inline void Correlator::sum_segments(const float* real, const float* imag)
{
    const int length = d_grid.segment;
    const int count = static_cast<int>(d_segments.size());
    const float* const signs = d_preamble.data();
    Segment* const segments = d_segments.data();
    for (int lag = 0; lag < kTile; lag += Lags<Vector>::kCount) {
        for (int s = 0; s < count / 2; ++s) {
            Lags<Vector> early_real;
            Lags<Vector> early_imag;
            Lags<Vector> late_real;
            Lags<Vector> late_imag;
            const int mirror = count - 1 - s;
            for (int i = 0; i < length; ++i) {
                const int early = s * length + i;
                const int late = mirror * length + i;
                early_real.add(signs[early], real + lag + 2 * early);
                early_imag.add(signs[early], imag + lag + 2 * early);
                late_real.add(signs[late], real + lag + 2 * late);
                late_imag.add(signs[late], imag + lag + 2 * late);
            }
            late_real.fold(early_real, &segments[mirror].real[lag], &segments[s].real[lag]);
            late_imag.fold(early_imag, &segments[mirror].imag[lag], &segments[s].imag[lag]);
        }
    }
}

template <class Vector>
[[gnu::always_inline]] inline Correlator::Tile Correlator::best_frequency() const
{
    const int half = static_cast<int>(d_segments.size()) / 2;
    const Segment* const centre = &d_segments[half];
    Tile result;
    for (int lag = 0; lag < kTile; lag += Lags<Vector>::kCount) {
        Lags<Vector> best;
        const Complex* turn = d_turns.data();
        for (int bin = 0; bin <= d_grid.bins; ++bin) {
            Lags<Vector> even_real;
            Lags<Vector> even_imag;
            Lags<Vector> odd_real;
            Lags<Vector> odd_imag;
            for (int s = 0; s < half; ++s, ++turn) {
                even_real.add(turn->real(), &centre[s].real[lag]);
                even_imag.add(turn->real(), &centre[s].imag[lag]);
                odd_real.add(turn->imag(), &centre[-1 - s].real[lag]);
                odd_imag.add(turn->imag(), &centre[-1 - s].imag[lag]);
            }
            keep_larger(best.low, even_real.low, even_imag.low, odd_real.low, odd_imag.low);
            keep_larger(best.high, even_real.high, even_imag.high, odd_real.high, odd_imag.high);
        }
        best.store(&result[lag]);
    }
    return result;
}

#ifdef __x86_64__
[[gnu::target("avx2,fma")]] Correlator::Tile Correlator::best_with_avx2(const float* real,
                                                                        const float* imag)
{
    using Wide = float __attribute__((vector_size(32)));
    sum_segments<Wide>(real, imag);
    return best_frequency<Wide>();
}
#endif

Correlator::Tile Correlator::best(const float* real, const float* imag)
{
#ifdef __x86_64__
    if (d_avx2) {
        return best_with_avx2(real, imag);
    }
#endif
    sum_segments<Lanes>(real, imag);
    return best_frequency<Lanes>();
}

} // namespace fastpolar::link
