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
- id: allow_inverted
  label: Allow Inverted
  dtype: bool
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ 'none' if allow_inverted else 'part' }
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
- id: queue_mb
  label: Queue Limit (MB)
  dtype: float
  default: '64'
  hide: ${ 'part' if queue_mb == 64 else 'none' }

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
- ${ 'Code must be the ID of a code block' and code.payload_bits > 0 }
- ${ 'List Size must be 1, 2, 4 ... 128' and list_size in (1, 2, 4, 8, 16, 32, 64, 128) }
- ${ 'Positive Means must be 0 or 1' and positive_means in (0, 1) }
- >-
  ${ 'Allow Inverted needs a code whose CRC can tell the two signs apart' and
  (not allow_inverted or fastpolar.grc.accepts(lambda code: fastpolar.ListDecoder(code, 1, allow_inverted=True), code)) }
- ${ 'Adaptive must be None, True or False' and adaptive in (None, True, False) }
- ${ 'Adaptive needs a code with a CRC' and (not adaptive or code.layout.crc_bits > 0) }
- ${ 'Threads must be 1 to 256' and 1 <= threads <= 256 }
- ${ 'Queue Limit must be 0.001 MB or more' and queue_mb >= 0.001 }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.pdu_decoder(
        ${code},
        list_size=${list_size},
        positive_means=${positive_means},
    % if allow_inverted != 'False':
        allow_inverted=${allow_inverted},
    % endif
        packed=${packed},
        algorithm='${algorithm}',
        adaptive=${adaptive},
        threads=${threads},
        max_queue_bytes=int((${queue_mb}) * 2**20))
  callbacks:
  - fastpolar.grc.attempt(self.${id}.set_code, ${code})
  - fastpolar.grc.attempt(self.${id}.set_list_size, ${list_size})
  - fastpolar.grc.attempt(self.${id}.set_max_queue_bytes, int((${queue_mb}) * 2**20))

documentation: |-
  Decodes each PDU of code.coded_bits soft values. Types f32, f64, s16 and s8 are signed. A u8 PDU of only 0 and 1 is hard bits, and in any other 128 is unknown. The payload leaves "out" if its CRC passes and "failed" if not, with crc_ok and metric added to its metadata. A message of the wrong size or type is logged and dropped. A Function Probe can read the running totals "frames", "crc_failures" and "dropped".

  Code: the ID of a Polar Code block.

  Packed Output: write eight payload bits a byte, high bit first.

  Queue Limit: the memory that waiting PDUs may take. One that finds the queue full is logged, counted in "dropped" and lost.

  The other parameters are those of the Polar List Decoder.

  While the flowgraph runs, List Size and Queue Limit can change, and Code to one of the same lengths. No other parameter can change.

file_format: 1
