// SPDX-License-Identifier: GPL-3.0-or-later
// The types that every stage of the modem shares.
#pragma once

#include <complex>
#include <vector>

namespace fastpolar::modem {

using Complex = std::complex<float>;
using Samples = std::vector<Complex>;

inline constexpr double kPi = 3.14159265358979323846;
inline constexpr double kLn2 = 0.6931471805599453;
/// Keeps a divisor from being zero. It is far below any power after the front end.
inline constexpr float kTiny = 1e-20F;

/// The indices from `first` up to `end`.
struct Span {
    int first = 0;
    int end = 0;

    int size() const { return end - first; }
};

/// The index into a circular array of `size` entries.
inline int wrapped(int index, int size)
{
    return index >= 0 && index < size ? index : (index % size + size) % size;
}

inline double squared(double x) { return x * x; }

} // namespace fastpolar::modem
