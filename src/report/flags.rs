//! The values of flags that clap does not parse by itself.

use std::num::{NonZeroUsize, ParseIntError};

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::categories::Labels;

/// The heading of the flags that say how exact a ranking is.
pub(super) const PRECISION: &str = "Precision";

pub(super) fn at_least_one(text: &str) -> Result<usize, ParseIntError> {
    text.parse().map(NonZeroUsize::get)
}

pub(super) fn labels_file() -> impl TypedValueParser<Value = Labels> {
    PathBufValueParser::new().map(Labels::File)
}

/// A number between 0 and 1, which may be written as a percentage.
pub(super) fn share(text: &str) -> Result<f64, String> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |percent| (percent, 100.0));
    match number.trim().parse::<f64>() {
        Ok(number) if number > 0.0 && number < whole => Ok(number / whole),
        _ => Err("it must lie between 0 and 1, such as 0.01, or be a percentage, such as 1%".into()),
    }
}

/// A number that is kept to its last digit.
pub(super) fn exact_decimal(text: &str) -> Result<f64, String> {
    let number: f64 = text.trim().parse().map_err(|_| "give a number from 0 to 1, such as 0.3")?;
    let digits = |text: &str| {
        let mantissa = text.trim().split(['e', 'E']).next().unwrap_or_default();
        mantissa.replace(['.', '+'], "").trim_matches('0').to_owned()
    };
    if digits(text) != digits(&number.to_string()) {
        return Err(format!("so many digits cannot be kept; the nearest that can is {number}"));
    }
    Ok(number)
}

/// Parses a size such as `1000`, `512M` or `1.5GiB`. Every unit is a power of 1024.
pub(super) fn bytes(text: &str) -> Result<u64, &'static str> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let power = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        "t" | "tb" | "tib" => Some(4),
        _ => None,
    };
    let number = digits.trim().parse::<f64>().ok().filter(|&number| number >= 0.0);
    let (number, power) = number.zip(power).ok_or("give a number of bytes, or one with K, M, G or T")?;
    Ok((number * 1024f64.powi(power)) as u64)
}

#[cfg(test)]
mod tests {
    use super::bytes;

    #[test]
    fn sizes_have_binary_units() {
        assert_eq!(["0", "7B", "2k", "1.5 MiB", "3G"].map(bytes), [0, 7, 2048, 3 << 19, 3 << 30].map(Ok));
        for wrong in ["", "G", "-1", "inf", "nan", "1X", "1é", "1M1"] {
            assert!(bytes(wrong).is_err(), "{wrong}");
        }
    }
}
