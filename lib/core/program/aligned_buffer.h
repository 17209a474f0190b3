// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace fastpolar {

/// Zeroed memory that starts on a cache line.
template <class T>
class AlignedBuffer
{
public:
    explicit AlignedBuffer(std::size_t count) : d_lines(count * sizeof(T) / sizeof(Line) + 1) {}
    T* data() { return reinterpret_cast<T*>(d_lines.data()); }
    const T* data() const { return reinterpret_cast<const T*>(d_lines.data()); }

private:
    struct alignas(64) Line {
        std::array<unsigned char, 64> bytes;
    };
    std::vector<Line> d_lines;
};

} // namespace fastpolar
