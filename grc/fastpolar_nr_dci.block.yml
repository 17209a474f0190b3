# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_fastpolar_nr_dci
label: NR DCI Code
category: '[Fast Polar]'
flags: [show_id, python]

parameters:
- id: payload_bits
  label: Payload Bits
  dtype: int
  default: '39'
- id: coded_bits
  label: Coded Bits
  dtype: int
  default: '432'
- id: rnti
  label: RNTI
  dtype: hex
  default: '0xFFFF'

value: ${ fastpolar.grc.canvas_dci(vars()) }

templates:
  imports: from gnuradio import fastpolar
  var_make: self.${id} = ${id} = fastpolar.nr.Dci(${payload_bits}, ${coded_bits}, ${rnti})
  callbacks:
  - |-
    fastpolar.grc.change_code(self.get_${id}(), self.set_${id},
        lambda: fastpolar.nr.Dci(${payload_bits}, ${coded_bits}, ${rnti}))

documentation: |-
  The polar chain of 5G downlink control information (3GPP TS 38.212), as the PDCCH carries it. Enter this block's ID wherever a Polar Code goes. Its coded bits are those before the physical channel's scrambling; OFDM demodulation and descrambling are not part of this module. For LLRs in 3GPP's convention, set the decoder's Positive Means to Bit 0.

  Payload Bits: from 1 to 140, not counting the CRC.

  Coded Bits: up to 8192. On the air it is 108 times the aggregation level.

  RNTI: the 16-bit identifier that masks the CRC; 0xFFFF is that of system information. A slider can change it while the flowgraph runs. The two sizes cannot change.

file_format: 1
