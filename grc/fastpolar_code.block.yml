# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_fastpolar_code
label: Polar Code
category: '[Fast Polar]'
flags: [show_id, python]

parameters:
- id: n
  label: Length (n)
  dtype: raw
  default: '1024'
  hide: ${ 'all' if construction == 'file' else 'none' }
- id: construction
  label: Construction
  dtype: enum
  options: [ga, bhattacharyya, pw, nr, frozen, file]
  option_labels: [Gaussian approx., Bhattacharyya, Polarization weight, 5G NR sequence, Frozen set,
    Code file]
- id: path
  label: File
  dtype: file_open
  hide: ${ 'none' if construction == 'file' else 'all' }
- id: payload_bits
  label: Payload Bits
  dtype: int
  default: '752'
  hide: ${ 'all' if construction in ('frozen', 'file') else 'none' }
- id: coded_bits
  label: Coded Bits
  dtype: raw
  default: None
  hide: ${ 'all' if construction == 'file' else 'part' if coded_bits is None else 'none' }
- id: frozen
  label: Frozen Indices
  dtype: raw
  default: '[]'
  hide: ${ 'none' if construction == 'frozen' else 'all' }
- id: crc
  label: CRC
  dtype: raw
  default: "'crc16'"
  options: [None, "'crc6'", "'crc8'", "'crc11'", "'crc16'", "'crc24a'", "'crc24b'", "'crc24c'",
    "'crc32'"]
  option_labels: [None, CRC-6, CRC-8, CRC-11, CRC-16, CRC-24A, CRC-24B, CRC-24C, CRC-32]
  hide: ${ 'all' if construction == 'file' else 'none' }
- id: design_ebn0_db
  label: Design Eb/N0 (dB)
  dtype: raw
  default: None
  hide: ${ 'all' if construction not in ('ga', 'bhattacharyya') else 'part' if design_ebn0_db is None else 'none' }
- id: systematic
  label: Systematic
  dtype: bool
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ 'all' if construction == 'file' else 'none' if systematic else 'part' }
- id: bit_reversed
  label: Bit Reversed
  dtype: bool
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ 'all' if construction == 'file' else 'none' if bit_reversed else 'part' }

# GRC shows the message of any error that this raises.
value: >-
  ${ fastpolar.Code.load(path) if construction == 'file' else
  fastpolar.Code(n, coded_bits=coded_bits, crc=crc, frozen=frozen, systematic=systematic,
  bit_reversed=bit_reversed) if construction == 'frozen' else
  fastpolar.Code(n, payload_bits, coded_bits=coded_bits, crc=crc, construction=str(construction),
  design_ebn0_db=design_ebn0_db if construction in ('ga', 'bhattacharyya') else None,
  systematic=systematic, bit_reversed=bit_reversed) }

asserts:
- ${ construction == 'file' or n is None or 2 <= n <= 65536 and n & (n - 1) == 0 }
- ${ construction in ('frozen', 'file') or 1 <= payload_bits <= (n or 65536) }

templates:
  imports: from gnuradio import fastpolar
  # n and payload_bits go by position: GRC would take a keyword for a variable of that name.
  var_make: |-
    % if construction == 'file':
    self.${id} = ${id} = fastpolar.Code.load(${path})
    % else:
    self.${id} = ${id} = fastpolar.Code(
        ${n},
    % if construction == 'frozen':
        frozen=${frozen},
    % else:
        ${payload_bits},
        construction='${construction}',
    % endif
    % if construction in ('ga', 'bhattacharyya'):
        design_ebn0_db=${design_ebn0_db},
    % endif
        coded_bits=${coded_bits},
        crc=${crc},
        systematic=${systematic},
        bit_reversed=${bit_reversed})
    % endif

documentation: |-
  A polar code. Enter this block's ID as the Code of a Polar Encoder and a Polar List Decoder. Other blocks can use ID.payload_bits, ID.coded_bits and ID.rate. In an expression that changes at run time, such as one with a slider, write (ID).rate: GRC generates a broken callback for ID.rate. The code itself is fixed while the flowgraph runs.

  Length: a power of two from 2 to 65536, or None to have it chosen to suit Coded Bits.

  Construction: how the frozen bits are chosen. The 5G NR sequence goes up to n = 1024. With "Frozen set" you list them, and the payload takes the room that they and the CRC leave. "Code file" reads the whole code, which may be a 5G NR chain, from a file that a code's save() wrote; give its full path.

  Payload Bits: bits a frame, not counting the CRC.

  Coded Bits: bits a frame on the channel, any number; None means n. The codeword is punctured, shortened or repeated to fit. Set Length to None with it.

  Frozen Indices: positions in u, counted from 0, in any order.

  CRC: picks the right path from the decoder's list and detects bad frames. For another polynomial type fastpolar.Crc(width, polynomial, init, xor_out).

  Design Eb/N0: per payload bit. None chooses a good one from the length and rate.

  Systematic: payload and CRC appear unchanged among the coded bits.

  Bit Reversed: send the codeword in bit-reversed order, as gr-fec's polar blocks do.

file_format: 1
