# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_pdu_decoder
label: Polar PDU Decoder
category: '[Fast Polar]/PDUs'
flags: [python]

parameters:
- id: code
  label: Code
  dtype: raw
  default: code
- id: list_size
  label: List Size
  dtype: int
  default: '8'
- id: positive_means
  label: Positive Means
  dtype: int
  default: '1'
  options: ['1', '0']
  option_labels: [Bit 1, Bit 0]
- id: packed
  label: Packed Output
  dtype: bool
  default: 'True'
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
- id: algorithm
  label: Algorithm
  category: Tuning
  dtype: enum
  options: [auto, fsl, fpl, scl]
  option_labels: [Automatic, FSL (sequential), FPL (one-shot), Plain SCL (slow)]
  hide: ${ 'part' if algorithm == 'auto' else 'none' }
- id: adaptive
  label: Adaptive
  category: Tuning
  dtype: raw
  default: None
  options: [None, 'True', 'False']
  option_labels: [Automatic, 'Yes', 'No']
  hide: ${ 'part' if adaptive is None else 'none' }
- id: threads
  label: Threads
  category: Tuning
  dtype: int
  default: '1'
  hide: ${ 'part' if threads == 1 else 'none' }

inputs:
- domain: message
  id: in

outputs:
- domain: message
  id: out
  optional: true
- domain: message
  id: failed
  optional: true

asserts:
- ${ code.payload_bits > 0 }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128) }
- ${ positive_means in (0, 1) }
- ${ adaptive in (None, True, False) }
- ${ not adaptive or code.layout.crc_bits > 0 }
- ${ 1 <= threads <= 256 }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.pdu_decoder(
        ${code},
        list_size=${list_size},
        positive_means=${positive_means},
        packed=${packed},
        algorithm='${algorithm}',
        adaptive=${adaptive},
        threads=${threads})

documentation: |-
  Decodes each PDU of code.coded_bits soft values (f32, f64, s16 or s8). The payload leaves "out" if its CRC passes and "failed" if not, with crc_ok and metric added to its metadata. A message of the wrong size or type is logged and dropped. A Function Probe can read the running totals "frames", "crc_failures" and "dropped".

  Code: the ID of a Polar Code block.

  Packed Output: write eight payload bits a byte, high bit first.

  The other parameters are those of the Polar List Decoder.

file_format: 1
