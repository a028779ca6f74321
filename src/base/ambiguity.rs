//! An input that can be read in more than one way, and the options that settle it.

use std::path::{Path, PathBuf};

use serde_json::Value as Json;

use super::error::Error;
use super::message::{Message, Value, Wording, message, setting};

/// Why reading stops. It is a question if it has alternatives, and else a fault.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(crate) cause: Message,
    /// The line that it is on, if whoever found it knows better than whoever reports it.
    line: Option<u64>,
    /// The likeliest comes first.
    pub(crate) alternatives: Vec<Alternative>,
}

/// One way to read an input.
#[derive(Clone, Debug, Default)]
pub(crate) struct Alternative {
    /// What it takes to be so, such as "the first line is a header".
    pub(crate) meaning: String,
    /// Fields of `InputOptions`, with their values.
    pub(crate) settings: Vec<(&'static str, Json)>,
    /// What came of trying it, a line each.
    pub(crate) findings: Vec<Message>,
}

/// A question about an input.
#[derive(Clone, Debug)]
pub struct Ambiguity {
    pub(crate) path: PathBuf,
    pub(crate) line: Option<u64>,
    /// It is about data in memory, which `path` only labels.
    pub(crate) is_in_memory: bool,
    /// The first lines of the file, if it is text.
    pub(crate) start: Vec<String>,
    pub(crate) problem: Problem,
}

impl<T: Into<Message>> From<T> for Problem {
    fn from(cause: T) -> Problem {
        Problem { cause: cause.into(), line: None, alternatives: Vec::new() }
    }
}

impl Problem {
    pub(crate) fn ask(
        cause: impl Into<Message>,
        alternatives: impl IntoIterator<Item = Alternative>,
    ) -> Problem {
        Problem { cause: cause.into(), line: None, alternatives: alternatives.into_iter().collect() }
    }

    /// A question that one `option` answers. Each answer is a meaning and a value.
    pub(crate) fn ask_for(
        option: &'static str,
        cause: impl Into<Message>,
        answers: impl IntoIterator<Item = (impl Into<String>, impl Into<Json>)>,
    ) -> Problem {
        Problem::ask(
            cause,
            answers.into_iter().map(|(meaning, value)| Alternative::new(meaning).with(option, value)),
        )
    }

    pub(crate) fn on_line(self, line: Option<u64>) -> Problem {
        Problem { line, ..self }
    }

    /// The error for this problem in a file.
    pub(crate) fn at(self, path: &Path, line: Option<u64>) -> Error {
        let line = self.line.or(line);
        if self.alternatives.is_empty() {
            return Error::input(path, line, self.cause);
        }
        let path = path.to_owned();
        Error::Ambiguous(Box::new(Ambiguity {
            path,
            line,
            is_in_memory: false,
            start: Vec::new(),
            problem: self,
        }))
    }
}

impl Alternative {
    pub(crate) fn new(meaning: impl Into<String>) -> Alternative {
        Alternative { meaning: meaning.into(), ..Alternative::default() }
    }

    /// Sets an option, in place of any value that it had.
    pub(crate) fn with(mut self, name: &'static str, value: impl Into<Json>) -> Alternative {
        self.settings.retain(|(other, _)| *other != name);
        self.settings.push((name, value.into()));
        self
    }

    /// Its settings, ready to paste into a shell or into a call.
    pub(crate) fn flags(&self) -> Message {
        Message::in_each_wording(|wording| {
            let flags: Vec<_> =
                self.settings.iter().map(|(name, value)| spell(name, value, wording)).collect();
            flags.join(if wording == Wording::Program { " " } else { ", " })
        })
    }
}

fn spell(name: &str, value: &Json, wording: Wording) -> String {
    let value = match value {
        Json::Array(values) if values.len() == 1 || wording == Wording::Program => {
            let flags: Vec<_> = values.iter().map(|value| spell(name, value, wording)).collect();
            return flags.join(" ");
        }
        Json::Array(_) if wording == Wording::Python => return format!("{name}={value}"),
        Json::Array(_) => return format!("`{name} = {value}`"),
        Json::Bool(is_so) if name == "header" => Value::Answer(*is_so),
        Json::Bool(is_on) => Value::Switch(*is_on),
        Json::String(text) => Value::Text(text),
        number => Value::Number(number.as_u64().unwrap_or_default()),
    };
    setting(name, value).worded(wording).to_owned()
}

impl Ambiguity {
    /// The error that callers get, with the whole question as its text.
    pub(crate) fn to_error(&self) -> Error {
        let mut lines = vec![self.problem.cause.clone()];
        if !self.start.is_empty() {
            lines.push("It starts:".into());
            lines.extend(self.start.iter().map(|line| message!("    {line}")));
        }
        lines.push("Say how to read it:".into());
        for alternative in &self.problem.alternatives {
            lines.push(message!("    {}", alternative.flags()));
            lines.push(message!("        if {}", alternative.meaning));
            lines.extend(alternative.findings.iter().map(|finding| message!("        {}", finding)));
        }
        let question = Message::join(&lines, "\n");
        match self.is_in_memory {
            true => Error::InvalidData(message!("{}: {}", self.path.display(), question)),
            false => Error::input(&self.path, self.line, question),
        }
    }
}
