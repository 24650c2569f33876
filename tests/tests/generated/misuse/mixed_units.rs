regtwin::device!("gd30ws8663");

fn misuse(driver: &mut Driver<impl embedded_hal::i2c::I2c>) {
    _ = driver.set(fields::ICC, regtwin::units::Millivolts(128));
}

fn main() {}
