# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_packet_receiver
label: Polar Packet Receiver
category: '[Fast Polar]'
flags: [python]

parameters:
- id: samples_per_symbol
  label: Samples/Symbol
  dtype: int
  default: '4'
- id: list_size
  label: List Size
  dtype: int
  default: '8'
- id: frequency_range
  label: Frequency Range (symbol rates)
  dtype: raw
  default: None
  hide: ${ 'part' if frequency_range is None else 'none' }

inputs:
- domain: stream
  dtype: complex

outputs:
- domain: message
  id: out
  optional: true
- domain: message
  id: failed
  optional: true
- domain: message
  id: symbols
  optional: true

asserts:
- ${ 'Samples/Symbol must be 2 to 256' and 2 <= samples_per_symbol <= 256 }
- ${ 'List Size must be 1, 2, 4 ... 128' and list_size in (1, 2, 4, 8, 16, 32, 64, 128) }
- ${ 'Frequency Range must be None, or 0 to half of Samples/Symbol' and (frequency_range is None or 0 <= frequency_range <= samples_per_symbol / 2) }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.packet_receiver(
        samples_per_symbol=${samples_per_symbol},
        list_size=${list_size},
        frequency_range=${frequency_range})
  callbacks:
  - fastpolar.grc.attempt(self.${id}.set_list_size, ${list_size})

documentation: |-
  Finds and decodes the bursts of a Polar Packet Transmitter, of any length and in any mode. Connect it straight to a source: it needs no AGC, filter or loop in front.

  out: each packet that passed its CRC-32, once. failed: the decoder's best guess at each burst that did not. Its soft values are kept, and those of a repeat are added to them. The metadata are those of the Polar BPSK Receiver, with modulation, code_rate and copies added.

  symbols: each burst's symbols, for a QT GUI Constellation Sink of type Complex Message.

  A Function Probe can read the running totals "frames", "crc_failures", "duplicates" and "unknown_modes", and the latest "snr_db".

  Samples/Symbol: the sample rate divided by the symbol rate, an integer from 2 to 256.

  List Size: a power of two from 1 to 128. A longer list loses fewer packets, and is tried only where a shorter one fails.

  Frequency Range: the largest frequency offset to search for, in symbol rates, up to half of Samples/Symbol. None searches as far as a whole signal fits in the band, up to 5.

  While the flowgraph runs, List Size can change. No other parameter can change.

file_format: 1
