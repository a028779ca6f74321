//! One message for three audiences.
//!
//! An option is a field in Rust, a flag of the program and a keyword in Python. A [`Message`] is put together from
//! text and options, each option spelt in all three ways. Nothing searches the text afterwards, so a user's names and
//! paths come out as they went in.

use std::borrow::Borrow;
use std::fmt::{self, Display};
use std::ops::Deref;

use serde::{Deserialize, Serialize};

/// How a message spells the options that it mentions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wording {
    /// As fields: `` `input_format = hg` ``.
    Library,
    /// As flags: `--input-format hg`.
    Program,
    /// As keywords: `input_format="hg"`.
    Python,
}

impl Wording {
    /// The text of an error, a warning or a note for this audience.
    ///
    /// ```
    /// use hyperdist::Wording;
    ///
    /// # #[cfg(feature = "build")] {
    /// let mut build = hyperdist::Build::from_data([]);
    /// build.options.s_max = 0;
    /// let error = build.run(std::sync::Arc::new(())).unwrap_err();
    /// assert!(Wording::Program.apply(&error).starts_with("--s-max must be"));
    /// assert!(Wording::Python.apply(&error).starts_with("s_max= must be"));
    /// # }
    /// ```
    pub fn apply(self, message: impl Into<Message>) -> String {
        message.into().worded(self).to_owned()
    }
}

/// Text that may mention options. As a string it spells them as fields, and a [`Wording`] gives the other spellings.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Message(Box<[String; 3]>);

impl Message {
    pub(crate) fn in_each_wording(text: impl FnMut(Wording) -> String) -> Message {
        Message(Box::new([Wording::Library, Wording::Program, Wording::Python].map(text)))
    }

    pub(crate) fn worded(&self, wording: Wording) -> &str {
        &self.0[wording as usize]
    }

    /// The messages in a row, with `separator` between them.
    #[cfg(feature = "build")]
    pub(crate) fn join(messages: &[Message], separator: &str) -> Message {
        Message::in_each_wording(|wording| {
            let texts: Vec<_> = messages.iter().map(|message| message.worded(wording)).collect();
            texts.join(separator)
        })
    }
}

/// As `format!`, but gives a [`Message`]. An option or another message must be passed for a `{}`, since whatever the
/// template captures by name is plain text. The arguments are evaluated once for each wording.
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {{
        #[allow(unused_imports, reason = "only arguments that are no messages need it")]
        use $crate::base::message::PlainText as _;
        $crate::base::message::Message::in_each_wording(|_wording| format!($template $(, $argument.worded(_wording))*))
    }};
}
pub(crate) use message;

/// An argument of [`message!`] that is the same for every audience.
pub(crate) trait PlainText {
    fn worded(&self, _: Wording) -> &Self {
        self
    }
}

impl<T: Display + ?Sized> PlainText for T {}

/// The name of an option, such as `s_max`.
pub(crate) fn option(name: &str) -> Message {
    Message::in_each_wording(|wording| match wording {
        Wording::Library => format!("`{name}`"),
        Wording::Program => flag(name),
        Wording::Python => format!("{name}="),
    })
}

/// An option with its value, ready to paste.
pub(crate) fn setting<'a>(name: &str, value: impl Into<Value<'a>>) -> Message {
    let value = value.into();
    Message::in_each_wording(|wording| match (wording, value) {
        (Wording::Library, Value::Switch(is_on) | Value::Answer(is_on)) => format!("`{name} = {is_on}`"),
        (Wording::Library, Value::Number(number)) => format!("`{name} = {number}`"),
        (Wording::Library, Value::Text(text)) => format!("`{name} = {}`", for_shell(text)),

        (Wording::Program, Value::Switch(true)) => flag(name),
        (Wording::Program, Value::Switch(false)) => format!("no {}", flag(name)),
        (Wording::Program, Value::Answer(true)) => format!("{} yes", flag(name)),
        (Wording::Program, Value::Answer(false)) => format!("{} no", flag(name)),
        (Wording::Program, Value::Number(number)) => format!("{} {number}", flag(name)),
        (Wording::Program, Value::Text(text)) => {
            let joint = if text.starts_with('-') { '=' } else { ' ' };
            format!("{}{joint}{}", flag(name), for_shell(text))
        }

        (Wording::Python, Value::Switch(true) | Value::Answer(true)) => format!("{name}=True"),
        (Wording::Python, Value::Switch(false) | Value::Answer(false)) => format!("{name}=False"),
        (Wording::Python, Value::Number(number)) => format!("{name}={number}"),
        // A string of JSON is one of Python too.
        (Wording::Python, Value::Text(text)) => format!("{name}={}", serde_json::Value::from(text)),
    })
}

/// What a [`setting`] gives to its option.
#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    /// For a flag that stands alone, such as `--force`. A `bool` becomes this.
    Switch(bool),
    /// For a flag that takes `yes` or `no`, such as `--header`.
    #[cfg_attr(not(any(feature = "build", test)), expect(dead_code, reason = "only inputs have such flags"))]
    Answer(bool),
    Number(u64),
    Text(&'a str),
}

impl From<bool> for Value<'_> {
    fn from(is_on: bool) -> Self {
        Value::Switch(is_on)
    }
}

impl From<u64> for Value<'_> {
    fn from(number: u64) -> Self {
        Value::Number(number)
    }
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Value::Text(text)
    }
}

fn flag(name: &str) -> String {
    format!("--{}", name.replace('_', "-"))
}

/// `text` as one word of a POSIX shell.
pub(crate) fn for_shell(text: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-+./:,@".contains(letter);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

impl Deref for Message {
    type Target = str;

    fn deref(&self) -> &str {
        self.worded(Wording::Library)
    }
}

impl Borrow<str> for Message {
    fn borrow(&self) -> &str {
        self
    }
}

impl Display for Message {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.pad(self)
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Message {
        Message::in_each_wording(|_| text.to_owned())
    }
}

impl From<&String> for Message {
    fn from(text: &String) -> Message {
        text.as_str().into()
    }
}

impl From<String> for Message {
    fn from(text: String) -> Message {
        text.as_str().into()
    }
}

impl From<&Message> for Message {
    fn from(message: &Message) -> Message {
        message.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn options_are_spelt_for_their_audience_and_a_users_text_stays() {
        let name = "a `force = true` b";
        let advice = message!("{}, {}", setting("header", Value::Answer(true)), setting("skip_lines", 2));
        let whole = message!("{name} and {}: give {} or {}", name, advice, option("s_max"));
        let flags = format!("{name} and {name}: give --header yes, --skip-lines 2 or --s-max");
        assert_eq!(Wording::Program.apply(&whole), flags);
        let keywords = format!("{name} and {name}: give header=True, skip_lines=2 or s_max=");
        assert_eq!(Wording::Python.apply(&whole), keywords);
    }

    #[test]
    fn a_value_is_ready_to_paste() {
        for (value, flag, keyword) in [
            ("NA", "--null NA", r#"null="NA""#),
            (r"\N", r"--null '\N'", r#"null="\\N""#),
            ("-", "--null=-", r#"null="-""#),
            ("it's `x`", r"--null 'it'\''s `x`'", r#"null="it's `x`""#),
        ] {
            assert_eq!(Wording::Program.apply(setting("null", value)), flag);
            assert_eq!(Wording::Python.apply(setting("null", value)), keyword);
        }
    }
}
