# SPDX-License-Identifier: GPL-3.0-or-later
id: fastpolar_decoder
label: Polar List Decoder
category: '[Fast Polar]'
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
- id: ports
  label: Ports
  dtype: enum
  options: [stream, vector]
  option_labels: [Streams, Vectors]
  hide: part
- id: soft_type
  label: Input Type
  dtype: enum
  options: [float32, int16, int8]
  option_labels: [Float, Short, Signed byte]
  option_attributes:
    port: [float, short, byte]
  hide: part
- id: positive_means
  label: Positive Means
  dtype: int
  default: '1'
  options: ['1', '0']
  option_labels: [Bit 1, Bit 0]
- id: packed
  label: Packed Output
  dtype: bool
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ 'none' if packed else 'part' }
- id: crc_tag
  label: Tag crc_ok
  dtype: bool
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'True'
  hide: ${ 'part' if crc_tag else 'none' }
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
- id: max_splits
  label: Max Splits
  category: Tuning
  dtype: raw
  default: None
  hide: ${ 'part' if max_splits is None else 'none' }
- id: max_rank_sum
  label: Max Rank Sum
  category: Tuning
  dtype: raw
  default: None
  hide: ${ 'part' if max_rank_sum is None else 'none' }
- id: upsilon
  label: Upsilon
  category: Tuning
  dtype: raw
  default: None
  hide: ${ 'part' if upsilon is None else 'none' }
- id: max_fcs_size
  label: Max FCS Size
  category: Tuning
  dtype: raw
  default: None
  hide: ${ 'part' if max_fcs_size is None else 'none' }

inputs:
- domain: stream
  dtype: ${ soft_type.port }
  vlen: ${ 1 if ports == 'stream' else code.coded_bits }

outputs:
- domain: stream
  dtype: byte
  vlen: ${ 1 if ports == 'stream' else (code.payload_bits + 7) // 8 if packed else code.payload_bits }

asserts:
- ${ code.payload_bits > 0 }
- ${ list_size in (1, 2, 4, 8, 16, 32, 64, 128) }
- ${ positive_means in (0, 1) }
- ${ adaptive in (None, True, False) }
- ${ not adaptive or code.layout.crc_bits > 0 }
- ${ 1 <= threads <= 256 }
- ${ max_splits is None or max_splits >= 1 }
- ${ max_rank_sum is None or max_rank_sum >= 1 }
- ${ upsilon is None or 0 <= upsilon <= 128 }
- ${ max_fcs_size is None or max_fcs_size >= 1 }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.${'stream_' if ports == 'stream' else ''}decoder(
        ${code},
        list_size=${list_size},
        soft_type='${soft_type}',
        positive_means=${positive_means},
        packed=${packed},
        crc_tag=${crc_tag},
        algorithm='${algorithm}',
        adaptive=${adaptive},
        threads=${threads},
        max_splits=${max_splits},
        max_rank_sum=${max_rank_sum},
        upsilon=${upsilon},
        max_fcs_size=${max_fcs_size})

documentation: |-
  CRC-aided list decoding of soft bits, at any scale. NaN is an erasure and an infinity is certainty. Every frame comes out, whether or not it passes its CRC. An input tag moves to the start of its frame's output. A Function Probe can read the running totals "frames" and "crc_failures".

  Code: the ID of a Polar Code block.

  List Size: a power of two from 1 to 128. A longer list loses fewer frames and takes longer.

  Ports: plain streams, where frames follow one another from the first item on, or vectors, one frame an item.

  Positive Means: the bit that a positive value stands for. GNU Radio uses 1; textbooks, MATLAB and AFF3CT use 0. If every CRC fails, try the other.

  Packed Output: write eight payload bits a byte, high bit first, with each frame starting on a new byte.

  Tag crc_ok: put a boolean tag on the first item of every frame.

  Algorithm: Automatic is the fastest. FSL splits paths one position at a time, and FPL in one shot from tables. Plain SCL is the reference.

  Adaptive: try small lists first, and grow the list only for frames that fail their CRC. Automatic turns this on for CRCs of 16 bits or more.

  Threads: share each batch of frames among this many threads. The output does not change.

  The rest trade error rate for work, and are off at None. Max Splits (T_max) limits sequential splitting. Max Rank Sum (I_max), Upsilon and Max FCS Size limit FPL's one-shot splitting.

file_format: 1
