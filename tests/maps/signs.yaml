# Names with signs, points and strokes.
format: 1
device: {name: Signs, address: 0x48, burst: hold, undefined: nack}
resets:
  /RST: {hardware: true}
registers:
  V+:
    address: 0
    reset: 0
    access: rw
    reset_by: /RST
    fields:
      /CE: {bits: 7}
      D+: {bits: 6}
      D-: {bits: 5}
      GAIN±: {bits: 4:3, values: {0: {name: -6dB}, 1: 1.5x, 2: 1/2, 3: VBAT<3V}}
      TRIM: {bits: 0, values: {0: -1, 1: +1}}
