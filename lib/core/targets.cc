// SPDX-License-Identifier: GPL-3.0-or-later
#include <fastpolar/list_decoder.h>

std::vector<std::string> fastpolar::simd_targets() { return { "portable" }; }
