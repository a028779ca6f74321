//! The names that a file gives to what it otherwise knows by numbers.

use std::collections::HashMap;
use std::path::Path;

/// Each name by its number.
pub(super) type Labels = HashMap<String, String>;

/// Keeps apart the `things` that share a label: each gets its number after it, in brackets. Returns a warning
/// if there are any.
pub(super) fn make_distinct(labels: &mut Labels, things: &str, path: &Path) -> Option<String> {
    let mut uses = HashMap::new();
    for label in labels.values() {
        *uses.entry(label.clone()).or_insert(0) += 1;
    }
    for (number, label) in labels.iter_mut().filter(|(_, label)| uses[label.as_str()] > 1) {
        while uses.contains_key(label.as_str()) {
            *label = format!("{label} ({number})");
        }
    }
    let path = path.display();
    (uses.len() < labels.len())
        .then(|| format!("{path} gives some {things} the same label; those are named \"label (number)\""))
}
