regtwin::device!("gd30ws8663");

fn misuse(driver: &mut Driver<impl embedded_hal::i2c::I2c>) {
    _ = driver.modify(registers::REG09H, |r| r.set_bat_fault(false));
}

fn main() {}
