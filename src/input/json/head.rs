//! The start of a JSON file as whole values, for detection to look at.

use std::io::Read;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::Value;

use super::lenient::Lenient;

pub(super) struct Head {
    /// Those at the top, up to the first that is not valid. The last may lack its end.
    pub(super) values: Vec<Value>,
    /// There are several, and each is a line.
    pub(super) is_by_line: bool,
}

impl Head {
    /// Fails if the first value is not valid JSON, since nothing then shows the file's shape.
    pub(super) fn new(bytes: &[u8], is_whole: bool) -> serde_json::Result<Head> {
        let mut strict = Vec::new();
        // What is past a limit is reported when the file is read.
        let _ = Lenient::new(Box::new(bytes)).read_to_end(&mut strict);
        let mut open = Vec::new();
        // The last place at which a value ended, and the brackets that are open there.
        let mut last_whole = (0, 0);
        let mut closers = Vec::new();
        let (mut in_string, mut is_escaped, mut spans_lines) = (false, false, false);
        for (at, &byte) in strict.iter().enumerate() {
            if in_string {
                in_string = is_escaped || byte != b'"';
                is_escaped = !is_escaped && byte == b'\\';
                continue;
            }
            match byte {
                b'"' => in_string = true,
                b'[' => open.push(b']'),
                b'{' => open.push(b'}'),
                b']' | b'}' => _ = open.pop(),
                b'\n' | b'\r' => spans_lines |= !open.is_empty(),
                _ => {}
            }
            if matches!(byte, b'[' | b'{' | b']' | b'}' | b',') {
                last_whole = (at + usize::from(byte != b','), open.len());
                closers.clone_from(&open);
            }
        }
        let lines = strict
            .split(|&byte| matches!(byte, b'\n' | b'\r'))
            .filter(|line| !line.trim_ascii().is_empty())
            .count();
        if !is_whole || last_whole.1 > 0 {
            strict.truncate(last_whole.0);
            strict.extend(closers.iter().rev());
        }
        let mut values = Vec::new();
        for value in serde_json::Deserializer::from_slice(&strict).into_iter() {
            match value {
                Ok(value) => values.push(value),
                Err(error) if values.is_empty() && breaks_grammar(&strict) => return Err(error),
                Err(_) => break,
            }
        }
        Ok(Head { is_by_line: !spans_lines && values.len() > 1 && values.len() <= lines, values })
    }
}

/// Whether the first value cannot even be skipped. `1e999` is no `Value`, but does no harm in an attribute of HIF.
fn breaks_grammar(json: &[u8]) -> bool {
    IgnoredAny::deserialize(&mut serde_json::Deserializer::from_slice(json))
        .is_err_and(|error| error.is_syntax())
}

#[cfg(test)]
mod tests {
    use super::Head;

    #[test]
    fn valid_json_is_not_refused_wherever_the_sample_ends() {
        let json = r#"{"a": [1.5e3, -Infinity, NaN, true, {}], "é\"],": {"b": [[], ["\\", "\u00e9{"]], "c": null}} [2]"#;
        for end in 0..json.len() {
            let head =
                Head::new(&json.as_bytes()[..end], false).unwrap_or_else(|error| panic!("{end}: {error}"));
            assert_eq!(head.values.is_empty(), end == 0, "{end}");
        }
    }
}
