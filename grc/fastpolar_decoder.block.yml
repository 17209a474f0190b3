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
  options: [float32, int16, int8, uint8, bits]
  option_labels: [Float, Short, Signed byte, Offset byte (uint8), Hard bits]
  option_attributes:
    port: [float, short, byte, byte, byte]
  hide: ${ 'part' if soft_type == 'float32' else 'none' }
- id: frame_tag
  label: Frame Tag Key
  dtype: string
  default: ''
  hide: ${ 'all' if ports == 'vector' else 'none' if frame_tag else 'part' }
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
- ${ 'Code must be the ID of a code block' and code.payload_bits > 0 }
- ${ 'List Size must be 1, 2, 4 ... 128' and list_size in (1, 2, 4, 8, 16, 32, 64, 128) }
- ${ 'Positive Means must be 0 or 1' and positive_means in (0, 1) }
- >-
  ${ 'Allow Inverted needs a code whose CRC can tell the two signs apart' and
  (not allow_inverted or fastpolar.grc.accepts(lambda code: fastpolar.ListDecoder(code, 1, allow_inverted=True), code)) }
- ${ 'Adaptive must be None, True or False' and adaptive in (None, True, False) }
- ${ 'Adaptive needs a code with a CRC' and (not adaptive or code.layout.crc_bits > 0) }
- ${ 'Threads must be 1 to 256' and 1 <= threads <= 256 }
- ${ 'Max Splits must be None, or 1 or more' and (max_splits is None or max_splits >= 1) }
- ${ 'Max Rank Sum must be None, or 1 or more' and (max_rank_sum is None or max_rank_sum >= 1) }
- ${ 'Upsilon must be None, or 0 to 128' and (upsilon is None or 0 <= upsilon <= 128) }
- ${ 'Max FCS Size must be None, or 1 or more' and (max_fcs_size is None or max_fcs_size >= 1) }

templates:
  imports: from gnuradio import fastpolar
  make: |-
    fastpolar.${'stream_' if ports == 'stream' else ''}decoder(
        ${code},
        list_size=${list_size},
        soft_type='${soft_type}',
    % if ports == 'stream':
        frame_tag=${frame_tag} or None,
    % endif
        positive_means=${positive_means},
        allow_inverted=${allow_inverted},
        packed=${packed},
        crc_tag=${crc_tag},
        algorithm='${algorithm}',
        adaptive=${adaptive},
        threads=${threads},
        max_splits=${max_splits},
        max_rank_sum=${max_rank_sum},
        upsilon=${upsilon},
        max_fcs_size=${max_fcs_size})
  callbacks:
  - fastpolar.grc.attempt(self.${id}.set_code, ${code})
  - fastpolar.grc.attempt(self.${id}.set_list_size, ${list_size})

documentation: |-
  CRC-aided list decoding of soft bits, at any scale. NaN is an erasure and an infinity is certainty. Every frame comes out, whether or not it passes its CRC. An input tag moves to the start of its frame's output. A Function Probe can read the running totals "frames" and "crc_failures".

  Code: the ID of a Polar Code block.

  List Size: a power of two from 1 to 128. A longer list loses fewer frames and takes longer.

  Ports: plain streams, where frames follow one another from the first item on, or vectors, one frame an item.

  Input Type: the first three are signed, with 0 for unknown. In offset bytes 128 is unknown. Hard bits are 0 and 1, one a byte, as a slicer or the Polar Encoder writes them; they cost about 2 dB.

  Frame Tag Key: on streams, the key of a tag that starts a frame, such as packet_len. Items before the first tag, and a part of a frame before any other, are dropped and counted in "dropped". A value that is the length of whole frames becomes their length at the output. Empty means that the first item starts the first frame.

  Positive Means: the bit that a positive value stands for. GNU Radio uses 1; textbooks, MATLAB and AFF3CT use 0. It does not apply to hard bits. If the first 100 frames all fail, the log says what to check.

  Allow Inverted: also accept a frame whose signs are all flipped, as they are in half of all runs behind a Costas loop. It needs a CRC, and doubles the small share of wrong frames that pass it. Behind a Soft Frame Sync, which corrects the sign itself, leave it off.

  Packed Output: write eight payload bits a byte, high bit first, with each frame starting on a new byte.

  Tag crc_ok: put a boolean tag on the first item of every frame.

  Algorithm: Automatic is the fastest. FSL splits paths one position at a time, and FPL in one shot from tables. Plain SCL is the reference.

  Adaptive: try small lists first, and grow the list only for frames that fail their CRC. Automatic turns this on for CRCs of 16 bits or more.

  Threads: share each batch of frames among this many threads. The output does not change.

  The rest trade error rate for work, and are off at None. Max Splits (T_max) limits sequential splitting. Max Rank Sum (I_max), Upsilon and Max FCS Size limit FPL's one-shot splitting.

  While the flowgraph runs, List Size can change, and Code to one of the same lengths, such as a DCI with another RNTI. No other parameter can change.

file_format: 1
