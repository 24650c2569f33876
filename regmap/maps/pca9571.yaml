# The PCA9571.
#
# Sources: Linux 6.12 drivers/gpio/gpio-pca9570.c; libsigrokdecode decoders/pca9571/pd.py; a capture
#   of silicon from sigrok-dumps.
# Unconfirmed: further bytes of a transfer reach the same register.
# Left out: the reset by a general call; the device ID.
format: 1

device:
  name: PCA9571
  description: 8-bit output expander without a register pointer.
  address: 0x25
  pointer: none
  burst: hold
  undefined: 0xFF

registers:
  OUTPUT_PORT:
    address: 0x00
    description: What the outputs drive.
    reset: 0xFF
    fields:
      OUTPUTS: {bits: 7:0, access: rw, description: Bit n is the level of pin Pn.}
