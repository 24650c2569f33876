# An invented fan controller. fan.f lists its RTL.
format: 1

device:
  name: FAN
  description: PWM fan controller.
  address: 0x2C
  pointer: 8
  burst: increment
  undefined: nack

registers:
  ID:
    address: 0x00
    fields:
      PART: {bits: 7:0, access: const, reset: 0xA5, description: Part number.}

  CONTROL:
    address: 0x01
    fields:
      SPIN_UP: {bits: 7, access: pulse, description: Runs the fan at full power for a moment.}
      RAMP:    {bits: 2:1, access: rw, reset: 1, description: How fast the duty cycle may change.}
      ENABLE:  {bits: 0, access: rw, reset: 0, description: Turns the fan on.}

  PWM:
    address: 0x02
    fields:
      DUTY: {bits: 7:0, access: rw, reset: 0x40, description: Duty cycle in 256ths.}

  STATUS:
    address: 0x03
    fields:
      STALL:    {bits: 1, access: w1c, reset: 0, description: The fan has stalled.}
      SPINNING: {bits: 0, access: ro, reset: 0, description: The fan turns.}
