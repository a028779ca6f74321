//! Writes each event of `tracing` as a line of text or JSON on standard error.
//!
//! hyperdist has no spans, so this does without tracing-subscriber, whose registry of them is slow to compile.

use std::fmt::Debug;
use std::io::{self, Write};

use chrono::{SecondsFormat, Utc};
use serde_json::{Map, Value};
use tracing::field::{Field, Visit};
use tracing::level_filters::LevelFilter;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

use crate::output::printable;

pub(super) struct Logger {
    pub(super) least_severe: Level,
    pub(super) is_json: bool,
}

impl Subscriber for Logger {
    fn enabled(&self, metadata: &Metadata) -> bool {
        metadata.is_event() && *metadata.level() <= self.least_severe
    }

    fn max_level_hint(&self) -> Option<LevelFilter> {
        Some(self.least_severe.into())
    }

    fn event(&self, event: &Event) {
        let time = Utc::now().to_rfc3339_opts(SecondsFormat::Micros, true);
        let line = if self.is_json { json(time, event) } else { text(&time, event) };
        // One write, so that the lines of several processes stay whole. A closed pipe is no reason to stop.
        let _ = io::stderr().write_all((line + "\n").as_bytes());
    }

    fn new_span(&self, _: &Attributes) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}

    fn enter(&self, _: &Id) {}

    fn exit(&self, _: &Id) {}
}

/// As in `2026-01-31T12:00:00.000000Z  INFO hyperdist::pipeline::stages: stage started stage="read"`.
fn text(time: &str, event: &Event) -> String {
    let mut line = format!("{time} {:>5} {}:", event.metadata().level(), event.metadata().target());
    event.record(&mut |field: &Field, value: &dyn Debug| match field.name() {
        "message" => line += &format!(" {value:?}"),
        name => line += &format!(" {name}={value:?}"),
    });
    printable(&line).into()
}

fn json(time: String, event: &Event) -> String {
    let mut object = Object::default();
    object.set("timestamp", time.into());
    object.set("level", event.metadata().level().as_str().into());
    event.record(&mut object);
    object.set("target", event.metadata().target().into());
    Value::Object(object.0).to_string()
}

/// The fields of an event, with numbers as numbers.
#[derive(Default)]
struct Object(Map<String, Value>);

impl Object {
    fn set(&mut self, key: &str, value: Value) {
        self.0.insert(key.to_owned(), value);
    }
}

impl Visit for Object {
    fn record_debug(&mut self, field: &Field, value: &dyn Debug) {
        self.set(field.name(), format!("{value:?}").into());
    }

    fn record_str(&mut self, field: &Field, value: &str) {
        self.set(field.name(), value.into());
    }

    fn record_bool(&mut self, field: &Field, value: bool) {
        self.set(field.name(), value.into());
    }

    fn record_i64(&mut self, field: &Field, value: i64) {
        self.set(field.name(), value.into());
    }

    fn record_u64(&mut self, field: &Field, value: u64) {
        self.set(field.name(), value.into());
    }

    fn record_f64(&mut self, field: &Field, value: f64) {
        self.set(field.name(), value.into());
    }
}
