// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

namespace fastpolar::modem {

/// Where a preamble was found.
struct Detection {
    double sample = 0;    ///< Of the first symbol's centre.
    double frequency = 0; ///< In cycles a symbol.
    double statistic = 0; ///< The log-likelihood ratio of preamble against noise, in nats.
};

} // namespace fastpolar::modem
