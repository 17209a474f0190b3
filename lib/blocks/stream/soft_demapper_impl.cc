// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/fastpolar/soft_demapper.h>

#include "core/require.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace gr::fastpolar {
namespace {

constexpr int kMaxBitsPerSymbol = 16;

/// One value for each of several symbols, so that every loop over a row is vectorised.
constexpr int kRow = 32;
using Row = std::array<float, kRow>;

void keep_minimum(Row& least, const Row& other)
{
    for (int i = 0; i < kRow; ++i) {
        least[i] = other[i] < least[i] ? other[i] : least[i];
    }
}

class soft_demapper_impl final : public soft_demapper
{
public:
    soft_demapper_impl(const std::vector<gr_complex>& points, int dimensions, int bits)
        : soft_demapper("fastpolar_soft_demapper",
                        gr::io_signature::make(1, 1, sizeof(gr_complex)),
                        gr::io_signature::make(1, 1, sizeof(float))),
          d_points(points), d_dimensions(dimensions), d_bits(bits),
          d_costs(std::size_t{ 1 } << bits)
    {
        set_relative_rate(bits, dimensions);
        set_output_multiple(bits);
    }

    int bits_per_symbol() const override { return d_bits; }

    void forecast(int outputs, gr_vector_int& required) override
    {
        required[0] = std::max(1, outputs / d_bits) * d_dimensions;
    }

    int general_work(int outputs,
                     gr_vector_int& available,
                     gr_vector_const_void_star& input,
                     gr_vector_void_star& output) override
    {
        const int symbols = std::min(outputs / d_bits, available[0] / d_dimensions);
        const auto* in = static_cast<const gr_complex*>(input[0]);
        auto* out = static_cast<float*>(output[0]);
        for (std::ptrdiff_t first = 0; first < symbols; first += kRow) {
            const int count = std::min(kRow, symbols - static_cast<int>(first));
            find_costs(in + first * d_dimensions, count);
            write_bits(out + first * d_bits, count);
        }
        consume_each(symbols * d_dimensions);
        return symbols * d_bits;
    }

private:
    /// Squared distances less the symbol's own energy, which would cancel and cost precision.
    void find_costs(const gr_complex* in, int count)
    {
        std::fill(d_costs.begin(), d_costs.end(), Row{});
        for (int dimension = 0; dimension < d_dimensions; ++dimension) {
            Row real{};
            Row imag{};
            for (int i = 0; i < count; ++i) {
                real[i] = in[i * d_dimensions + dimension].real();
                imag[i] = in[i * d_dimensions + dimension].imag();
            }
            for (std::size_t label = 0; label < d_costs.size(); ++label) {
                const gr_complex point = d_points[label * d_dimensions + dimension];
                const float energy = std::norm(point);
                Row& cost = d_costs[label];
                for (int i = 0; i < kRow; ++i) {
                    cost[i] += energy - 2 * (real[i] * point.real() + imag[i] * point.imag());
                }
            }
        }
    }

    /// The high bit splits the labels in two. The halves' minima then serve the next bit.
    void write_bits(float* out, int count)
    {
        for (int bit = 0; bit < d_bits; ++bit) {
            const std::size_t half = d_costs.size() >> (bit + 1);
            Row zero = d_costs[0];
            Row one = d_costs[half];
            for (std::size_t label = 0; label < half; ++label) {
                const Row upper = d_costs[half + label];
                keep_minimum(zero, d_costs[label]);
                keep_minimum(one, upper);
                keep_minimum(d_costs[label], upper);
            }
            for (int i = 0; i < count; ++i) {
                const float soft = zero[i] - one[i];
                out[i * d_bits + bit] = std::isfinite(soft) ? soft : 0;
            }
        }
    }

    const std::vector<gr_complex> d_points;
    const int d_dimensions;
    const int d_bits;
    std::vector<Row> d_costs;
};

} // namespace

soft_demapper::sptr soft_demapper::make(const std::vector<gr_complex>& points, int dimensions)
{
    ::fastpolar::require(dimensions >= 1, "soft_demapper: dimensions must be at least 1");
    int bits = 1;
    while (bits <= kMaxBitsPerSymbol && points.size() != static_cast<std::size_t>(dimensions)
                                                             << bits) {
        ++bits;
    }
    ::fastpolar::require(bits <= kMaxBitsPerSymbol,
                         "soft_demapper: points must hold 2 to 65536 labels, a power of two");
    return gnuradio::make_block_sptr<soft_demapper_impl>(points, dimensions, bits);
}

} // namespace gr::fastpolar
