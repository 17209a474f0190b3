# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_fastpolar_nr_uci
label: NR UCI Code
category: '[Fast Polar]'
flags: [show_id, python]

parameters:
- id: payload_bits
  label: Payload Bits
  dtype: int
  default: '64'
- id: coded_bits
  label: Coded Bits
  dtype: int
  default: '216'

value: ${ fastpolar.grc.canvas_uci(vars()) }

templates:
  imports: from gnuradio import fastpolar
  var_make: self.${id} = ${id} = fastpolar.nr.Uci(${payload_bits}, ${coded_bits})

documentation: |-
  The polar chain of 5G uplink control information (3GPP TS 38.212), as the PUCCH and PUSCH carry it. Enter this block's ID wherever a Polar Code goes. Its coded bits are those before the physical channel's scrambling; OFDM demodulation and descrambling are not part of this module. For LLRs in 3GPP's convention, set the decoder's Positive Means to Bit 0.

  Payload Bits: from 12 to 1706, not counting the CRC. The CRC, the parity-check bits and the segments follow from the sizes.

  Coded Bits: of all segments together; up to 8192 for each.

  Neither size can change while the flowgraph runs.

file_format: 1
