//! Numbers and times as captures print them.

use regtwin_map::unit_text::Scale;

/// A whole number without a sign.
#[inline]
pub(super) fn whole(digits: &[u8]) -> Option<i64> {
    let add = |sum: i64, &digit: &u8| {
        let digit = digit.is_ascii_digit().then(|| i64::from(digit - b'0'))?;
        sum.checked_mul(10)?.checked_add(digit)
    };
    digits.first()?;
    digits.iter().try_fold(0, add)
}

/// A decimal number such as `-0.5`, `0,5` or `1.2E-05`, times `10^power`, without its fraction.
pub(super) fn scaled(text: &[u8], power: i32) -> Option<i64> {
    let (negative, text) = sign(text);
    let mut power = i64::from(power);
    let (mut digits, mut any, mut in_fraction) = (0i64, false, false);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' if digits < i64::MAX / 10 => {
                digits = digits * 10 + i64::from(byte - b'0');
                power -= i64::from(in_fraction);
                any = true;
            }
            b'0'..=b'9' => power += i64::from(!in_fraction),
            b'.' | b',' if !in_fraction => in_fraction = true,
            b'e' | b'E' => {
                let (negative, exponent) = sign(&text[at + 1..]);
                let exponent = whole(exponent)?;
                power = power.checked_add(if negative { -exponent } else { exponent })?;
                break;
            }
            _ => return None,
        }
    }
    let factor = u32::try_from(power.unsigned_abs()).ok();
    let size = match factor.and_then(|power| 10i64.checked_pow(power)) {
        factor if power >= 0 => digits.checked_mul(factor?)?,
        factor => factor.map_or(0, |factor| digits / factor),
    };
    any.then_some(if negative { -size } else { size })
}

fn sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] | [0xE2, 0x88, 0x92, rest @ ..] => (true, rest),
        [b'+', rest @ ..] => (false, rest),
        _ => (false, text),
    }
}

/// The power of ten that turns a unit of time into nanoseconds.
pub(super) fn unit_power(unit: &str) -> Option<i32> {
    // U+FFFD is how `µ` in a legacy code page arrives.
    let scale = Scale::of(&unit.replace('\u{FFFD}', "µ"), "s")?;
    (scale.factor == 1 && scale.exponent <= 0).then_some(scale.exponent + 9)
}

/// Splits `10 ns` or `4MHz` into number and unit.
pub(super) fn split_unit(text: &str) -> (&[u8], &str) {
    let end = text.find(|c: char| !c.is_ascii_digit() && c != '.');
    let (number, unit) = text.split_at(end.unwrap_or(text.len()));
    (number.as_bytes(), unit.trim())
}

/// A rate such as `1.5 MHz`.
pub(super) fn hertz(text: &str) -> Option<u64> {
    let (number, unit) = split_unit(text);
    let power = Scale::of(unit, "Hz")?.exponent;
    scaled(number, power)?.try_into().ok()
}

/// Nanoseconds since 1970 of a time such as `2024-03-05T18:21:09.000125000+01:00`.
pub(super) fn iso8601(text: &[u8]) -> Option<i64> {
    let (stamp, rest) = text.split_at_checked(17)?;
    let marks = [stamp[4], stamp[7], stamp[10], stamp[13], stamp[16]];
    if !matches!(&marks, b"--T::" | b"-- ::") {
        return None;
    }
    let two = |at: usize| whole(&stamp[at..at + 2]);
    let (year, month) = (whole(&stamp[..4])?, two(5)?);
    // Counting from March puts the leap day last.
    let (year, month) = (year - i64::from(month < 3), (month + 9) % 12);
    let leap_days = year / 4 - year / 100 + year / 400;
    let days = year * 365 + leap_days + (153 * month + 2) / 5 + two(8)? - 719_469;
    let zone = rest.iter().position(|byte| b"Z+-".contains(byte));
    let (seconds, zone) = rest.split_at(zone.unwrap_or(rest.len()));
    let ahead = match *zone {
        [] | [b'Z'] => 0,
        [sign, h0, h1, b':', m0, m1] => {
            let minutes = whole(&[h0, h1])? * 60 + whole(&[m0, m1])?;
            if sign == b'-' { -minutes } else { minutes }
        }
        _ => return None,
    };
    let minutes = (days * 24 + two(11)?) * 60 + two(14)? - ahead;
    let nanos = minutes.checked_mul(60_000_000_000)?;
    nanos.checked_add(scaled(seconds, 9)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_exact() {
        assert_eq!(scaled(b"12345.000000001", 9), Some(12_345_000_000_001));
        assert_eq!(scaled(b"-0,5", 9), Some(-500_000_000));
        assert_eq!(scaled(b"1.25E-05", 9), Some(12_500));
        assert_eq!(
            scaled(b"0.10000000000000000555111512", 9),
            Some(100_000_000)
        );
        for bad in ["", ".", "1e", "1.2.3", "1e99", "1 s", "99999999999"] {
            assert_eq!(scaled(bad.as_bytes(), 9), None, "{bad}");
        }
    }

    #[test]
    fn dates_agree_with_the_date_command() {
        let nanos = Some(1_709_251_199_000_125_000);
        assert_eq!(iso8601(b"2024-02-29T23:59:59.000125000+00:00"), nanos);
        assert_eq!(iso8601(b"2024-03-01T01:29:59.000125+01:30"), nanos);
        assert_eq!(iso8601(b"1970-01-01T00:00:00Z"), Some(0));
    }
}
