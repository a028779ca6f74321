//! A part of the hypergraph: its largest s-component, or what lies around one hyperedge or vertex.

use serde::Deserialize;

use super::given::Ids;
use super::kind::ItemKind;
use super::question::{Needs, Question, RUN, Reply};
use super::summary::count;
use crate::error::{Error, Result};
use crate::ids::Hyperedge;
use crate::oracle::Oracle;
use crate::output::Column;
use crate::parallel;
use crate::plot::{self, Focus};
use crate::progress::Progress;

/// Some hyperedges with all their vertices, as an incidence table. The rows are `hyperedge vertex`.
///
/// Set either `largest` or `around`. A build reads the rows back, and [`Request::write`](super::Request::write)
/// writes them as HIF to a name that ends in `.hif` or `.json`.
#[derive(Clone, Debug, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Extract {
    /// The fewest vertices that each step must share.
    pub s: u32,
    /// Take the s-component with the most hyperedges. Of several, it is the first.
    pub largest: bool,
    /// Take all that this one hyperedge or vertex reaches.
    pub around: Option<Ids>,
    /// What `around` is.
    pub kind: ItemKind,
    /// Take only the hyperedges within so many steps of `around`. Those that hold a vertex are 0 steps from it.
    pub within: Option<u32>,
    /// Draw it too, with its names. That is refused unless it is small.
    pub plot: bool,
}

impl Extract {
    /// The largest s-component.
    pub fn largest(s: u32) -> Extract {
        Extract { s, largest: true, ..Extract::default() }
    }

    /// The s-component of a hyperedge.
    pub fn around(hyperedge: impl Into<Ids>, s: u32) -> Extract {
        Extract { s, around: Some(hyperedge.into()), ..Extract::default() }
    }

    /// The id of `around`, or `None` for the largest component.
    fn centre(&self, oracle: &Oracle) -> Result<Option<u32>> {
        let problem = match &self.around {
            Some(around) if !self.largest => return around.find_one(oracle, self.kind, "`around`").map(Some),
            None if self.largest && self.within.is_none() => return Ok(None),
            None if self.largest => "`within` goes with `around`, not with `largest = true`",
            _ => "set either `largest = true` or `around`",
        };
        Err(Error::InvalidOption(problem.into()))
    }

    /// The hyperedges around a centre, in rising order.
    fn surroundings(&self, oracle: &Oracle, centre: u32, progress: &dyn Progress) -> Result<Vec<u32>> {
        progress.stage("searching", 0);
        let starts = match self.kind {
            ItemKind::Edge => vec![centre],
            ItemKind::Vertex => oracle.pinned().hyperedges_of(centre)?.to_vec(),
        };
        let mut hyperedges = Vec::new();
        oracle.layers(&starts, self.s, |distance, layer| {
            hyperedges.extend_from_slice(layer);
            !progress.cancelled() && self.within.is_none_or(|within| distance < within)
        })?;
        progress.check()?;
        hyperedges.sort_unstable();
        Ok(hyperedges)
    }

    fn draw(&self, oracle: &Oracle, centre: Option<u32>, hyperedges: &[u32]) -> Result<String> {
        let too_large = || {
            Error::InvalidOption(format!(
                "{} and their vertices are too many to draw; take fewer with `around`, `within` or a higher `s`, \
                 or leave out `plot`",
                count(hyperedges.len() as u64, "hyperedge", "hyperedges"),
            ))
        };
        if hyperedges.len() > plot::MOST_NAMES {
            return Err(too_large());
        }
        let named =
            hyperedges.iter().map(|&hyperedge| named(oracle, hyperedge)).collect::<Result<Vec<_>>>()?;
        let s = self.s;
        let Some(centre) = centre else {
            return plot::extract(&format!("The largest {s}-component"), &named, None).ok_or_else(too_large);
        };
        let name = self.kind.name(oracle, centre)?;
        let name = name.text();
        let short = plot::fit(&name, 30);
        let title = match self.within {
            Some(0) if self.kind == ItemKind::Vertex => format!("The hyperedges that hold {short}"),
            Some(within) => format!("Within {} of {short} at s = {s}", count(within.into(), "step", "steps")),
            None => format!("All that {short} reaches at s = {s}"),
        };
        let focus = if self.kind == ItemKind::Edge { Focus::Hyperedge(&name) } else { Focus::Vertex(&name) };
        plot::extract(&title, &named, Some(focus)).ok_or_else(too_large)
    }
}

impl Default for Extract {
    fn default() -> Extract {
        Extract { s: 1, largest: false, around: None, kind: ItemKind::Edge, within: None, plot: false }
    }
}

impl Question for Extract {
    fn columns(&self) -> Vec<Column> {
        vec![Column::names("hyperedge", ItemKind::Edge), Column::names("vertex", ItemKind::Vertex)]
    }

    fn needs(&self) -> Needs {
        Needs { s: Some(self.s), estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        oracle.require_incidences("extracts")?;
        oracle.check_level(self.s)?;
        let centre = self.centre(oracle)?;
        let hyperedges = match centre {
            Some(centre) => self.surroundings(oracle, centre, reply.progress)?,
            None => largest_component(oracle, self.s, reply.progress)?,
        };
        if self.plot {
            reply.plot(self.draw(oracle, centre, &hyperedges)?);
        }
        reply.fill(hyperedges.len(), |position, batch| {
            let oracle = oracle.pinned();
            let name = ItemKind::Edge.name(&oracle, hyperedges[position])?;
            for &vertex in oracle.vertices_of(hyperedges[position])? {
                batch.row(&[name.cell(), ItemKind::Vertex.name(&oracle, vertex)?.cell()]);
            }
            Ok(())
        })?;
        match hyperedges[..] {
            [] if self.largest => reply.note(format_args!("no hyperedge has {} or more vertices", self.s)),
            [] => reply.note("no hyperedge holds that vertex"),
            [only] if oracle.hyperedge_size(Hyperedge(only))? == 0 => reply.note("that hyperedge is empty"),
            _ => reply.note(format_args!(
                "the extract has {} of {}",
                hyperedges.len(),
                count(oracle.info().hyperedges, "hyperedge", "hyperedges")
            )),
        }
        Ok(())
    }
}

/// A hyperedge with the names that a figure shows.
pub(super) fn named(oracle: &Oracle, hyperedge: u32) -> Result<plot::Named> {
    let vertices = oracle.hyperedge_vertices(Hyperedge(hyperedge))?;
    let names = vertices.into_iter().map(|vertex| Ok(oracle.vertex_name(vertex)?.into_owned()));
    Ok(plot::Named {
        name: oracle.hyperedge_name(Hyperedge(hyperedge))?.into_owned(),
        vertices: names.collect::<Result<_>>()?,
    })
}

/// The members of the first among the largest s-components, in rising order.
fn largest_component(oracle: &Oracle, s: u32, progress: &dyn Progress) -> Result<Vec<u32>> {
    const NONE: u32 = u32::MAX;
    let mut components = vec![NONE; oracle.hyperedges().len()];
    progress.stage("components", components.len() as u64);
    parallel::try_map(components.chunks_mut(RUN).enumerate(), |(number, run)| {
        progress.check()?;
        progress.advance(run.len() as u64);
        for (component, hyperedge) in run.iter_mut().zip((number * RUN) as u32..) {
            *component = oracle.component(Hyperedge(hyperedge), s)?.map_or(NONE, |first| first.0);
        }
        Ok::<_, Error>(())
    })?;
    let mut sizes = vec![0u32; components.len()];
    for &component in components.iter().filter(|&&component| component != NONE) {
        sizes[component as usize] += 1;
    }
    // Of equal maxima this gives the last, so the order is reversed.
    let largest = (0..sizes.len() as u32).rev().max_by_key(|&component| sizes[component as usize]);
    Ok((0..components.len() as u32).filter(|&id| Some(components[id as usize]) == largest).collect())
}
