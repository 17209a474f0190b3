# SPDX-License-Identifier: GPL-3.0-or-later
id: variable_fastpolar_nr_pbch
label: NR PBCH Code
category: '[Fast Polar]'
flags: [show_id, python]

value: ${ fastpolar.nr.Pbch() }

templates:
  imports: from gnuradio import fastpolar
  var_make: self.${id} = ${id} = fastpolar.nr.Pbch()

documentation: |-
  The polar chain of the 5G broadcast channel (3GPP TS 38.212): 32 payload bits in 864 coded bits. Enter this block's ID wherever a Polar Code goes. Its coded bits are those before the physical channel's scrambling; OFDM demodulation and descrambling are not part of this module. For LLRs in 3GPP's convention, set the decoder's Positive Means to Bit 0.

  The payload is what the CRC covers. In Python, fastpolar.nr.unpack_pbch(payload, pci) turns it into the 24-bit transport block and the frame number, and pack_pbch goes the other way.

file_format: 1
