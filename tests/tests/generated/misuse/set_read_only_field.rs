regtwin::device!("gd30ws8663");

fn misuse(driver: &mut Driver<impl embedded_hal::i2c::I2c>) {
    _ = driver.set(fields::PG_STAT, true);
}

fn main() {}
