//! JSON other than HIF: lists of vertices or records, as lines, in a list or in an object.
//!
//! The first values of a file show its shape. After that it is streamed, and only the chosen fields are held.

pub(super) mod document;
mod head;
mod items;
mod lenient;
mod pick;
mod shapes;
mod walk;

use std::io::Read;

use serde::de::{DeserializeSeed, Deserializer};

use self::head::Head;
use self::lenient::Lenient;
use self::shapes::{Shape, Shapes};
use self::walk::{Frame, Walk, Wrapper};
use super::file::{HEAD, InputFile, Portion};
use super::options::InputOptions;
use super::part::{Collector, IGNORED};
use super::reading::{Properties, Reading};
use crate::base::error::Result;

pub(super) struct Json(Shape);

impl Json {
    /// `None` for what is HIF, or nothing that is known: HIF's reader then says what it lacks.
    pub(super) fn detect(file: &InputFile, bytes: &[u8], options: &InputOptions) -> Result<Option<Json>> {
        let is_whole = bytes.len() < HEAD;
        let head = Head::new(bytes, is_whole)
            .map_err(|error| file.error(Some(error.line() as u64), document::problem(&error)))?;
        let found =
            Shapes { file, options, is_whole }.of_file(&head).map_err(|problem| file.error(None, problem))?;
        Ok(found.map(Json))
    }

    pub(super) fn has_columns(&self) -> bool {
        self.0.items.has_columns()
    }

    fn walk<'a>(&'a self, into: &'a mut Collector) -> Walk<'a> {
        let found = self.0.items.nothing_found();
        Walk { items: &self.0.items, frame: self.0.frame, found, into }
    }
}

impl Reading for Json {
    fn properties(&self) -> Properties {
        let kind = if self.0.frame == Frame::Lines { "JSON Lines" } else { "JSON" };
        let keys = if self.0.frame == Frame::Object(true) { ", named by its key" } else { "" };
        let under = if let [key] = &self.0.keys[..] { format!(" under {key:?}") } else { String::new() };
        let description = format!("{kind}{under}, {}{keys}", self.0.items.describe());
        let is_named = self.0.frame == Frame::Object(true) || self.0.items.are_named();
        Properties {
            doubts: self.0.items.doubts(),
            name_with_time: self.0.items.name_with_time(),
            is_read_whole: self.0.frame != Frame::Lines,
            ..Properties::new(description, is_named)
        }
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        if self.0.items.is_weighted {
            into.warn(IGNORED);
        }
        if self.0.frame == Frame::Lines {
            return portion.lines(false, into, |lines, into| {
                let mut walk = self.walk(into);
                while lines.advance()? {
                    read_line(lines.line(), &mut walk)
                        .map_err(|error| lines.error(document::problem(&error)))?;
                }
                walk.items.note_strings(&walk.found, walk.into);
                Ok(())
            });
        }
        document::parse(portion, into, |parser, into| {
            let mut walk = self.walk(into);
            if self.0.frame == Frame::Values {
                loop {
                    walk.pick().deserialize(&mut *parser)?;
                    walk.add(None)?;
                    match parser.end() {
                        Err(error) if error.is_syntax() => {}
                        outcome => break outcome?,
                    }
                }
            } else if self.0.keys.is_empty() {
                walk.deserialize(parser)?;
            } else {
                parser.deserialize_map(Wrapper {
                    walk: &mut walk,
                    outer: &self.0.outer,
                    keys: &self.0.keys,
                    vertex_path: self.0.vertex_path.as_ref(),
                })?;
            }
            walk.items.note_strings(&walk.found, walk.into);
            Ok(())
        })
    }
}

fn read_line(line: &str, walk: &mut Walk) -> serde_json::Result<()> {
    if line.trim_ascii().is_empty() {
        walk.into.skipped += 1;
        return Ok(());
    }
    let mut pick = |text: &str| {
        let mut parser = serde_json::Deserializer::from_str(text);
        walk.pick().deserialize(&mut parser).and_then(|()| parser.end())
    };
    match pick(line) {
        // Python writes NaN.
        Err(error) if error.is_syntax() => {
            let mut strict = String::new();
            Lenient::new(Box::new(line.as_bytes())).read_to_string(&mut strict).map_err(|_| error)?;
            pick(&strict)?;
        }
        outcome => outcome?,
    }
    walk.add(None)
}
