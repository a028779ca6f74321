//! One message for three audiences.
//!
//! The library's errors and warnings name an option as its field is named, in backticks: `` `edge_column` ``, or
//! with a value, `` `input_format = hg` ``. A front end respells just those, as its flags or keywords.

/// How a message spells the options that it mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wording {
    /// As flags: `--input-format hg`.
    Program,
    /// As keywords: `input_format="hg"`.
    Python,
}

impl Wording {
    /// Respells the options in an error or a warning of the library.
    ///
    /// ```
    /// use hyperdist::Wording;
    ///
    /// let message = "set `force = true`, or choose another `out`";
    /// assert_eq!(Wording::Program.apply(message), "set --force, or choose another --out");
    /// assert_eq!(Wording::Python.apply(message), "set force=True, or choose another out=");
    /// ```
    pub fn apply(self, message: &str) -> String {
        let mut worded = String::new();
        let mut rest = message;
        while let Some((before, after)) = rest.split_once('`') {
            worded.push_str(before);
            let option = after.split_once('`').and_then(|(inner, tail)| Some((self.spell(inner)?, tail)));
            match option {
                Some((spelt, tail)) => {
                    worded.push_str(&spelt);
                    rest = tail;
                }
                None => {
                    worded.push('`');
                    rest = after;
                }
            }
        }
        worded + rest
    }

    /// Spells `name` or `name = value`, if that is what stood between two backticks.
    fn spell(self, text: &str) -> Option<String> {
        let (name, value) = text.split_once(" = ").map_or((text, None), |(name, value)| (name, Some(value)));
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_lowercase() || byte == b'_') {
            return None;
        }
        Some(match self {
            Wording::Program => flag(name, value),
            Wording::Python => keyword(name, value),
        })
    }
}

fn flag(name: &str, value: Option<&str>) -> String {
    let flag = format!("--{}", name.replace('_', "-"));
    match value {
        None | Some("true") => flag,
        Some(value) => format!("{flag} {value}"),
    }
}

fn keyword(name: &str, value: Option<&str>) -> String {
    match value {
        None => format!("{name}="),
        Some("true" | "yes") => format!("{name}=True"),
        Some("false" | "no") => format!("{name}=False"),
        Some(value) if value.starts_with(['"', '\'']) || value.parse::<i64>().is_ok() => {
            format!("{name}={value}")
        }
        Some(value) => format!("{name}={value:?}"),
    }
}

#[cfg(test)]
mod tests {
    use super::Wording;

    #[test]
    fn values_are_spelt_for_their_audience_and_other_backticks_stay() {
        let message =
            "\"a`b\" is `not an option`; set `header = yes`, `skip_lines = 2` or `input_format = hg`";
        let start = "\"a`b\" is `not an option`; set";
        let flags = format!("{start} --header yes, --skip-lines 2 or --input-format hg");
        assert_eq!(Wording::Program.apply(message), flags);
        let keywords = format!("{start} header=True, skip_lines=2 or input_format=\"hg\"");
        assert_eq!(Wording::Python.apply(message), keywords);
    }
}
