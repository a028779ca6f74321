//! An oracle as an input: the hypergraph that it was built from, with its names and their types.
//!
//! An oracle stores the hyperedges of each vertex, in rising order. Each worker takes a range of hyperedges,
//! cuts it out of every such list and regroups it, so each process reads all incidences once.

use std::path::PathBuf;
use std::sync::Arc;

use super::file::{ENTRY_BYTES, InputFile, Portion};
use super::options::InputOptions;
use super::part::Collector;
use super::reading::{Reading, Source};
use crate::error::Result;
use crate::ids::{Hyperedge, NameType, Vertex};
use crate::oracle::Oracle;
use crate::rows::Rows;

struct Stored {
    oracle: Arc<Oracle>,
    named: bool,
}

/// An oracle as a source, which messages call `path`.
pub(super) fn source(oracle: Arc<Oracle>, path: PathBuf, options: &InputOptions) -> Result<Source> {
    oracle.require_incidences("use as an input")?;
    let info = oracle.info();
    let file = InputFile::stand_in(path, ENTRY_BYTES * (info.incidences + info.hyperedges + info.vertices));
    let named = info.layout.hyperedges_named && !options.number_rows;
    Ok(Source { file, reading: Some(Box::new(Stored { oracle, named })) })
}

impl Reading for Stored {
    fn describe(&self) -> String {
        let info = self.oracle.info();
        format!("an oracle of {} hyperedges and {} vertices", info.hyperedges, info.vertices)
    }

    fn names_hyperedges(&self) -> bool {
        self.named
    }

    fn has_hyperedges(&self) -> bool {
        self.oracle.info().hyperedges > 0
    }

    fn name_types(&self) -> [Option<NameType>; 2] {
        let info = self.oracle.info();
        let hyperedges = Some(info.hyperedge_names).filter(|_| info.hyperedges > 0);
        [hyperedges, Some(info.vertex_names).filter(|_| info.vertices > 0)]
    }

    fn read(&self, portion: &Portion, into: &mut Collector) -> Result<()> {
        let oracle = &*self.oracle;
        let info = oracle.info();
        let share = portion.share(info.hyperedges);
        let first = share.start as u32;
        let mut own = Rows::default();
        for vertex in 0..info.vertices as u32 {
            let hyperedges = oracle.hyperedges_of(vertex)?;
            let below = |bound| hyperedges.partition_point(|&id| u64::from(id) < bound);
            own.push(hyperedges[below(share.start)..below(share.end)].iter().map(|id| id - first));
            if vertex.is_multiple_of(4096) {
                portion.meter.advance(0)?;
            }
        }
        let rows = own.transpose((share.end - share.start) as usize);
        drop(own);

        portion.for_each(share, 4096, &mut |hyperedge| {
            for &vertex in rows.row(hyperedge as u32 - first) {
                into.vertices.push(&oracle.vertex_name(Vertex(vertex))?);
            }
            if self.named {
                into.end_group(&oracle.hyperedge_name(Hyperedge(hyperedge as u32))?);
            } else {
                into.end_hyperedge();
            }
            into.check().map_err(|problem| portion.file.error(None, problem))
        })?;
        for vertex in portion.share(info.vertices) {
            if oracle.hyperedges_of(vertex as u32)?.is_empty() {
                into.vertices.declare(&oracle.vertex_name(Vertex(vertex as u32))?);
            }
        }
        Ok(())
    }
}
