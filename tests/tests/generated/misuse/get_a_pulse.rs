regtwin::device!("gd30ws8663");

fn misuse(driver: &mut Driver<impl embedded_hal::i2c::I2c>) {
    _ = driver.get(fields::REG_RST);
}

fn main() {}
