# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_fastpolar_fec_decoder
label: Polar Decoder Definition
category: '[Fast Polar]/FEC API'
flags: [show_id, python]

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
- id: soft_type
  label: Input Type
  dtype: enum
  options: [float32, uint8, bits]
  option_labels: [Float, Offset byte (uint8), Hard bits]
  hide: ${ 'part' if soft_type == 'float32' else 'none' }
- id: ndim
  label: Parallelism
  dtype: enum
  default: '0'
  options: ['0', '1', '2']
  hide: part
- id: dim1
  label: Dimension 1
  dtype: int
  default: '1'
  hide: ${ 'none' if int(ndim) >= 1 else 'all' }
- id: dim2
  label: Dimension 2
  dtype: int
  default: '4'
  hide: ${ 'none' if int(ndim) >= 2 else 'all' }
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

value: ${ fastpolar.fec_decoder(code) }

asserts:
- ${ 'Code must be the ID of a code block' and code.payload_bits > 0 }
- ${ 'List Size must be 1, 2, 4 ... 128' and list_size in (1, 2, 4, 8, 16, 32, 64, 128) }
- ${ 'Positive Means must be 0 or 1' and positive_means in (0, 1) }
- >-
  ${ 'Allow Inverted needs a code whose CRC can tell the two signs apart' and
  (not allow_inverted or fastpolar.grc.accepts(lambda code: fastpolar.ListDecoder(code, 1, allow_inverted=True), code)) }
- ${ 'Adaptive must be None, True or False' and adaptive in (None, True, False) }
- ${ 'Adaptive needs a code with a CRC' and (not adaptive or code.layout.crc_bits > 0) }

templates:
  imports: from gnuradio import fastpolar
  var_make: |-
    self.${id} = ${id} = ${'[' * int(ndim)}\
    fastpolar.fec_decoder(
        ${code},
        ${list_size},
        soft_type='${soft_type}',
        positive_means=${positive_means},
    % if allow_inverted != 'False':
        allow_inverted=${allow_inverted},
    % endif
        algorithm='${algorithm}',
        adaptive=${adaptive})\
    % if int(ndim) == 2:
     for _ in range(${dim2})]\
    % endif
    % if int(ndim) >= 1:
     for _ in range(${dim1})]\
    % endif
  callbacks:
  - >-
    [fastpolar.grc.attempt(_each.set_code, ${code})
    for _row in ${'[' * (2 - int(ndim))}self.get_${id}()${']' * (2 - int(ndim))} for _each in _row]
  - >-
    [fastpolar.grc.attempt(_each.set_list_size, ${list_size})
    for _row in ${'[' * (2 - int(ndim))}self.get_${id}()${']' * (2 - int(ndim))} for _each in _row]

documentation: |-
  A definition for the stock FEC decoders: extended, tagged and async. Enter its ID as their Decoder Objects. Those blocks decode one frame at a time and do not report the CRC; the Polar List Decoder is faster and does.

  Code: the ID of a Polar Code block.

  Input Type: with either of the last two, the plain FEC Decoder takes bytes. The extended, tagged and async ones take floats whatever it is, and for Hard bits read any positive float as 1.

  Parallelism: 0 makes one definition, 1 a list of them and 2 a list of lists, as in gr-fec.

  The other parameters are those of the Polar List Decoder.

  While the flowgraph runs, List Size can change, and Code to one of the same lengths. No other parameter can change.

file_format: 1
