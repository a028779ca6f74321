//! Hyperedges that a caller's iterator gave, held as distinct names and rows of numbers.

use std::collections::HashSet;
use std::sync::Arc;

use crate::base::error::Result;
use crate::input::file::{ENTRY_BYTES, Portion};
use crate::input::name::{Forms, Name};
use crate::input::part::{Collector, Part};
use crate::input::reading::{Properties, Reading};
use crate::input::sample::excerpt;

/// [`Lists`] in the making.
pub(super) struct Builder {
    collector: Collector,
    hyperedges: Forms,
    vertices: Forms,
}

impl Builder {
    pub(super) fn new(named: bool) -> Self {
        Builder { collector: Collector::new(named), hyperedges: Forms::default(), vertices: Forms::default() }
    }

    /// Adds a vertex to the list that is open.
    pub(super) fn push_vertex(&mut self, name: &Name) {
        if !name.is_empty() {
            self.vertices.note(name);
            self.collector.vertices.push_name(name);
        }
    }

    pub(super) fn end_list(&mut self, name: &Name) {
        self.hyperedges.note(name);
        self.collector.end_list(name.spell(&mut itoa::Buffer::new()));
    }

    pub(super) fn add_pair(&mut self, hyperedge: &Name, vertex: &Name) {
        self.hyperedges.note(hyperedge);
        self.vertices.note(vertex);
        self.collector.row(hyperedge.spell(&mut itoa::Buffer::new()), vertex.spell(&mut itoa::Buffer::new()));
    }

    pub(super) fn declare_vertex(&mut self, name: &Name) {
        if !name.is_empty() {
            self.vertices.note(name);
            self.collector.vertices.declare(name.spell(&mut itoa::Buffer::new()));
        }
    }

    pub(super) fn finish(mut self) -> Lists {
        let twice = self.hyperedges.in_both().or(self.vertices.in_both()).map(|number| {
            format!("both {number} and \"{number}\" are names, and would become one; use integers or strings")
        });
        let problem = twice.or(self.collector.check().err().map(str::to_owned));
        let mut part = self.collector.finish();
        let mut seen = HashSet::new();
        let repeat = part.listed.iter().find(|&&number| !seen.insert(number));
        if let (Some(&number), Some(names)) = (repeat, &part.hyperedge_names) {
            let name = excerpt(names.get(number));
            part.warnings
                .push(format!("some hyperedges have the same name, such as {name}, and were merged"));
        }
        part.has_strings = [self.hyperedges.has_text, self.vertices.has_text];
        Lists { part, problem }
    }
}

pub(super) struct Lists {
    part: Part,
    problem: Option<String>,
}

impl Lists {
    pub(super) fn check(&self) -> Result<(), &str> {
        self.problem.as_deref().map_or(Ok(()), Err)
    }

    /// The size of a file that would take about as long to read.
    pub(super) fn weight(&self) -> u64 {
        let Part { hyperedges, vertex_names, .. } = &self.part;
        ENTRY_BYTES * (hyperedges.len() + hyperedges.ids().len() + vertex_names.len()) as u64
    }
}

impl Reading for Arc<Lists> {
    fn properties(&self) -> Properties {
        let Part { hyperedges, vertex_names, hyperedge_names, has_strings, .. } = &self.part;
        let description = format!("{} hyperedges and {} vertices", hyperedges.len(), vertex_names.len());
        let described = Properties::new(description, hyperedge_names.is_some());
        Properties { has_strings: *has_strings, has_hyperedges: hyperedges.len() > 0, ..described }
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let Part { vertex_names, hyperedges, hyperedge_names, warnings, .. } = &self.part;
        for warning in warnings {
            into.warn(warning);
        }
        portion.for_each(portion.share(hyperedges.len() as u64), 4096, &mut |row| {
            for &vertex in hyperedges.row(row as u32) {
                into.vertices.push(vertex_names.get(vertex));
            }
            match hyperedge_names {
                Some(names) => into.end_group(names.get(row as u32)),
                None => into.end_hyperedge(),
            }
            into.check().map_err(|problem| portion.file.error(None, problem))
        })?;
        for vertex in portion.share(vertex_names.len() as u64) {
            into.vertices.declare(vertex_names.get(vertex as u32));
        }
        Ok(())
    }
}
