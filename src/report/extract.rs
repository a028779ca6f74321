//! A part of the hypergraph: its largest s-component, or what lies around one hyperedge or vertex.

use serde::Deserialize;

use super::given::Ids;
use super::kind::{ItemKind, ItemName};
use super::question::{Needs, Question, RUN, Reply};
use super::summary::count;
use crate::base::error::{Error, Result};
use crate::base::ids::Hyperedge;
use crate::base::message::{message, option, setting};
use crate::base::parallel;
use crate::base::progress::Progress;
use crate::base::rows::Rows;
use crate::oracle::Oracle;
use crate::overlap::Counter;
use crate::report::output::Column;
use crate::report::plot::{self, Dot, Figure, Focus, Link};

/// Some hyperedges with all their vertices, as an incidence table. The rows are `hyperedge vertex`, and `time` if
/// the hyperedges have times.
///
/// Set either `largest` or `around`. A build reads the rows back, and [`Request::write`](super::Request::write)
/// writes them as HIF to a name that ends in `.hif` or `.json`.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Extract {
    /// The fewest vertices that each step must share.
    #[cfg_attr(feature = "cli", arg(long, short))]
    pub s: u32,
    /// Take the s-component with the most hyperedges. Of several, it is the first.
    #[cfg_attr(feature = "cli", arg(long, required_unless_present = "around", conflicts_with_all = ["around", "kind", "within"]))]
    pub largest: bool,
    /// Take all that this one hyperedge or vertex reaches.
    #[cfg_attr(feature = "cli", arg(long, value_name = "ID", allow_negative_numbers = true))]
    pub around: Option<Ids>,
    /// What the id is.
    #[cfg_attr(feature = "cli", arg(long, default_value = "edge"))]
    pub kind: ItemKind,
    /// Take only the hyperedges within so many steps of the id. Those that hold a vertex are 0 steps from it.
    #[cfg_attr(feature = "cli", arg(long, value_name = "D"))]
    pub within: Option<u32>,
    /// Draw it too, with its names. That is refused above 1,000 hyperedges.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub plot: bool,
    /// The title of the plot, in place of its own. An empty one leaves it out.
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT", requires = "plot", help_heading = "Output"))]
    pub title: Option<String>,
    /// What the plot shows. By default it has the vertices too, unless that makes over 300 names.
    #[cfg_attr(feature = "cli", arg(long, requires = "plot", help_heading = "Output"))]
    pub view: Option<View>,
}

/// The figures of an [`Extract`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum View {
    /// Each hyperedge with a band to each of its vertices
    Incidences,
    /// Hyperedges alone, with a line between those that are s-adjacent
    Hyperedges,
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
            Some(around) if !self.largest => {
                return around.find_one(oracle, self.kind, option("around")).map(Some);
            }
            None if self.largest && self.within.is_none() => return Ok(None),
            None if self.largest => message!(
                "{} goes with {}, not with {}",
                option("within"),
                option("around"),
                setting("largest", true)
            ),
            _ => message!("set either {} or {}", setting("largest", true), option("around")),
        };
        Err(Error::InvalidOption(problem))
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

    fn draw(&self, oracle: &Oracle, centre: Option<u32>, hyperedges: &[u32]) -> Result<Figure> {
        let name = centre.map(|centre| self.kind.name(oracle, centre)).transpose()?;
        let name = name.as_ref().map(ItemName::text);
        let title = self.own_title(name.as_deref());
        if self.view != Some(View::Hyperedges) && hyperedges.len() <= plot::MOST_NAMES {
            let named =
                hyperedges.iter().map(|&hyperedge| named(oracle, hyperedge)).collect::<Result<Vec<_>>>()?;
            let focus = name.as_deref().map(if self.kind == ItemKind::Edge {
                Focus::Hyperedge
            } else {
                Focus::Vertex
            });
            if let Some(figure) = plot::extract(&title, &named, focus) {
                return Ok(figure);
            }
        }
        let counted = count(hyperedges.len() as u64, "hyperedge", "hyperedges");
        if hyperedges.len() > plot::MOST_DOTS {
            return Err(Error::InvalidOption(message!(
                "{counted} are too many to draw; take up to {} with {}, {} or a higher {}, or leave out {}",
                plot::MOST_DOTS,
                option("around"),
                option("within"),
                option("s"),
                option("plot")
            )));
        }
        if self.view == Some(View::Incidences) {
            let advice = setting("view", "hyperedges");
            return Err(Error::InvalidOption(message!(
                "{counted} and their vertices are too many to draw; set {}",
                advice
            )));
        }
        self.draw_hyperedges(&oracle.pinned(), &title, centre, hyperedges)
    }

    /// The title of the figure around the id of this name, or of the largest component.
    fn own_title(&self, name: Option<&str>) -> String {
        let s = self.s;
        let Some(short) = name.map(|name| plot::fit(name, 30)) else {
            return format!("The largest {s}-component");
        };
        match self.within {
            Some(0) if self.kind == ItemKind::Vertex => format!("The hyperedges that hold {short}"),
            Some(within) => format!("Within {} of {short} at s = {s}", count(within.into(), "step", "steps")),
            None => format!("All that {short} reaches at s = {s}"),
        }
    }

    fn draw_hyperedges(
        &self,
        oracle: &Oracle,
        title: &str,
        centre: Option<u32>,
        hyperedges: &[u32],
    ) -> Result<Figure> {
        let mut contents = Rows::default();
        let mut dots = Vec::new();
        for &hyperedge in hyperedges {
            let vertices = oracle.vertices_of(hyperedge)?;
            let is_focus = centre.is_some_and(|centre| match self.kind {
                ItemKind::Edge => centre == hyperedge,
                ItemKind::Vertex => vertices.contains(&centre),
            });
            let name = oracle.hyperedge_name(Hyperedge(hyperedge))?.into_owned();
            dots.push(Dot { name, size: vertices.len(), is_focus });
            contents.push(vertices.iter().copied());
        }
        let index = contents.transpose(oracle.vertices().len());
        let mut counter = Counter::default();
        let (adjacency, size_of) = (oracle.adjacency.at(self.s), |other| contents.span(other).len());
        let mut links = Vec::new();
        for (own, vertices) in contents.iter().enumerate() {
            let lists = vertices.iter().map(|&vertex| index.row(vertex));
            for &mut (other, overlap) in counter.neighbours(lists, 0..own as u32, adjacency, size_of) {
                links.push(Link { ends: [other as usize, own], overlap });
            }
        }
        Ok(plot::network(title, &dots, links))
    }
}

impl Default for Extract {
    fn default() -> Extract {
        Extract {
            s: 1,
            largest: false,
            around: None,
            kind: ItemKind::Edge,
            within: None,
            plot: false,
            title: None,
            view: None,
        }
    }
}

impl Question for Extract {
    fn columns(&self) -> Vec<Column> {
        vec![Column::names("hyperedge", ItemKind::Edge), Column::names("vertex", ItemKind::Vertex)]
    }

    fn time_column(&self) -> Option<&'static str> {
        Some("time")
    }

    fn needs(&self) -> Needs {
        Needs { levels: Some(self.s..=self.s), estimates: false }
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
            reply.plot(self.draw(oracle, centre, &hyperedges)?.svg(self.title.as_deref()));
        }
        reply.sink.mark_exact_if(|| needs_exact_mark(&oracle.pinned(), &hyperedges))?;
        let times = oracle.any_hyperedge_times()?;
        reply.fill(hyperedges.len(), |position, batch| {
            let oracle = oracle.pinned();
            let name = ItemKind::Edge.name(&oracle, hyperedges[position])?;
            for &vertex in oracle.vertices_of(hyperedges[position])? {
                batch.timed_row(
                    [name.cell(), ItemKind::Vertex.name(&oracle, vertex)?.cell()],
                    times,
                    hyperedges[position],
                );
            }
            Ok(())
        })?;
        match hyperedges[..] {
            [] if self.largest => reply.note(message!("no hyperedge has {} or more vertices", self.s)),
            [] => reply.note("no hyperedge holds that vertex"),
            [only] if oracle.hyperedge_size(Hyperedge(only))? == 0 => reply.note("that hyperedge is empty"),
            _ => reply.note(message!(
                "the extract has {} of {}",
                hyperedges.len(),
                count(oracle.info().hyperedges, "hyperedge", "hyperedges")
            )),
        }
        Ok(())
    }
}

/// Whether a table of text with these hyperedges and their vertices has to be marked as exact.
fn needs_exact_mark(oracle: &Oracle, hyperedges: &[u32]) -> Result<bool> {
    let mut is_held = vec![false; oracle.info().vertices as usize];
    for &hyperedge in hyperedges {
        for &vertex in oracle.vertices_of(hyperedge)? {
            is_held[vertex as usize] = true;
        }
    }
    let vertices = (0..is_held.len() as u32).filter(|&vertex| is_held[vertex as usize]);
    Ok(ItemKind::Edge.needs_exact_mark(oracle, hyperedges.iter().copied())?
        || ItemKind::Vertex.needs_exact_mark(oracle, vertices)?)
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
    oracle.prepare_level(s, progress)?;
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
