//! The start of a JSON file as whole values, for detection to look at.

use std::io::Read;

use serde_json::Value;

use super::lenient::Lenient;

pub(super) struct Head {
    /// Those at the top, up to the first that is not valid. The last may lack its end.
    pub(super) values: Vec<Value>,
    /// There are several, and each is a line.
    pub(super) is_by_line: bool,
}

impl Head {
    pub(super) fn new(bytes: &[u8], is_whole: bool) -> Head {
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
        let values: Vec<_> =
            serde_json::Deserializer::from_slice(&strict).into_iter().map_while(Result::ok).collect();
        Head { is_by_line: !spans_lines && values.len() > 1 && values.len() <= lines, values }
    }
}
