# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_fastpolar_code
label: Polar Code
category: '[Fast Polar]'
flags: [show_id, python]

parameters:
- id: construction
  label: Construction
  dtype: enum
  options: [ga, bhattacharyya, pw, nr, frozen, file]
  option_labels: [Gaussian approx., Bhattacharyya, Polarization weight, 5G NR sequence, Frozen set,
    Code file]
- id: path
  label: >-
    ${ fastpolar.grc.size_label('File', vars()) if construction == 'file' else 'File' }
  dtype: file_open
  hide: ${ 'none' if construction == 'file' else 'all' }
- id: payload_bits
  label: Payload Bits
  dtype: int
  default: '752'
  hide: ${ 'all' if construction in ('frozen', 'file') else 'none' }
- id: coded_bits
  label: >-
    ${ f'Coded Bits ({n or 1024})' if coded_bits is None else 'Coded Bits' }
  dtype: raw
  default: None
  options: [None]
  option_labels: [Whole codeword]
  hide: ${ 'all' if construction == 'file' else 'part' if n and coded_bits is None else 'none' }
- id: n
  label: >-
    ${ 'Length (short: try Automatic)' if construction != 'frozen' and type(n) is type(coded_bits)
    is int and 8 * coded_bits > 9 * n else 'Length' }
  dtype: raw
  default: None
  options: [None]
  option_labels: [Automatic]
  hide: ${ 'all' if construction == 'file' else 'part' if n is None else 'none' }
- id: frozen
  label: >-
    ${ fastpolar.grc.size_label('Frozen Indices', vars()) if construction == 'frozen' else 'Frozen Indices' }
  dtype: raw
  default: '[]'
  hide: ${ 'none' if construction == 'frozen' else 'all' }
- id: crc
  label: CRC
  dtype: raw
  default: "'crc16'"
  options: [None, "'crc6'", "'crc8'", "'crc11'", "'crc16'", "'crc16p'", "'crc24a'", "'crc24b'",
    "'crc24c'", "'crc32'"]
  option_labels: [None, CRC-6, CRC-8, CRC-11, CRC-16, CRC-16P, CRC-24A, CRC-24B, CRC-24C, CRC-32]
  hide: ${ 'all' if construction == 'file' else 'none' }
- id: interleave
  label: Interleave
  dtype: bool
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ 'all' if construction == 'file' else 'none' if interleave else 'part' }
- id: scramble
  label: Scramble
  dtype: bool
  options: ['False', 'True']
  option_labels: ['No', 'Yes']
  default: 'False'
  hide: ${ 'all' if construction == 'file' else 'none' if scramble else 'part' }
- id: design_ebn0_db
  label: Design Eb/N0 (dB)
  dtype: raw
  default: None
  options: [None]
  option_labels: [Automatic]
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

value: ${ fastpolar.grc.canvas_code(vars()) }

templates:
  imports: from gnuradio import fastpolar
  # GRC takes a keyword for a variable of that name. So n and payload_bits go by position here,
  # and the callback has no keywords at all.
  var_make: |-
    % if construction == 'file':
    self.${id} = ${id} = fastpolar.Code.load(${path})
    % else:
    self.${id} = ${id} = fastpolar.Code(
    % if n() is None and (construction == 'frozen' or coded_bits() is None):
        ${'' if n in ('', 'None') else n + ' or '}1024,
    % else:
        ${n or None},
    % endif
    % if construction == 'frozen':
        frozen=${frozen},
    % else:
        ${payload_bits},
        construction='${construction}',
    % endif
    % if construction in ('ga', 'bhattacharyya'):
        design_ebn0_db=${design_ebn0_db or None},
    % endif
        coded_bits=${coded_bits or None},
        crc=${crc or None},
    % if interleave != 'False':
        interleave=${interleave},
    % endif
    % if scramble != 'False':
        scramble=${scramble},
    % endif
        systematic=${systematic},
        bit_reversed=${bit_reversed})
    % endif
  callbacks:
  - |-
    fastpolar.grc.change_code(self.get_${id}(), self.set_${id}, lambda: fastpolar.grc.code_from({
        'construction': '${construction}', 'path': ${path}, 'n': ${n or None},
        'payload_bits': ${payload_bits or None}, 'coded_bits': ${coded_bits or None},
        'frozen': ${frozen or None}, 'crc': ${crc or None}, 'design_ebn0_db': ${design_ebn0_db or None},
        'systematic': ${systematic}, 'bit_reversed': ${bit_reversed}, 'interleave': ${interleave},
        'scramble': ${scramble}}))

documentation: |-
  A polar code, whose ID goes in the Code of other blocks. Those show its size as (coded bits, payload bits). They can also use ID.payload_bits, ID.coded_bits and ID.rate. In an expression that changes at run time, such as one with a slider, write (ID).rate: GRC generates a broken callback for ID.rate.

  A slider on a parameter changes the code while the flowgraph runs, but the numbers of payload and coded bits cannot change. Such a change is logged and ignored.

  Construction: how the frozen bits are chosen. The 5G NR sequence goes up to a Length of 1024. With "Frozen set" you list them, and the payload takes the room that they and the CRC leave. "Code file" reads the whole code, which may be a 5G NR chain, from a file that a code's save() wrote; give its full path.

  Payload Bits: bits a frame, not counting the CRC.

  Coded Bits: bits a frame on the channel, any number. The codeword is punctured, shortened or repeated to fit. "Whole codeword" (None) sends each of its bits once, and the label shows how many that is.

  Length: of the codeword, a power of two from 2 to 65536. Automatic (None) is 1024, unless you type a number into Coded Bits, which it then suits. With a frozen set, give the length that the set was made for; Automatic then means 1024.

  Frozen Indices: positions in u, counted from 0, in any order.

  CRC: picks the right path from the decoder's list and detects bad frames. CRC-16P lets fewer wrong frames through than CRC-16. For another polynomial type fastpolar.Crc(width, polynomial, init, xor_out).

  Interleave: send the coded bits in a fixed pseudo-random order. Use it with QAM and in fading.

  Scramble: XOR the coded bits with a fixed sequence, which the decoders undo. Use it behind your own demodulator: payloads of mostly zeros then keep the signal balanced, and a bare carrier fails the CRC.

  Design Eb/N0: per payload bit. Automatic (None) chooses a good one from the length and rate.

  Systematic: payload and CRC appear unchanged among the coded bits.

  Bit Reversed: send the codeword in bit-reversed order, as gr-fec's polar blocks do.

file_format: 1
