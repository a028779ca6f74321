//! A shortest s-walk.

use serde::Deserialize;

use super::extract::named;
use super::given::Ids;
use super::kind::{ItemKind, Kind};
use super::question::{Needs, Question, Reply};
use super::time_order::TimeOrder;
use crate::base::error::{Error, Result};
use crate::base::message::{message, setting};
use crate::oracle::{Oracle, Step, Times};
use crate::report::output::{Cell, Column, Type};
use crate::report::plot;

/// A shortest s-walk between a pair. The rows are `step hyperedge shared`, from step 0.
///
/// `shared` lists the vertices that a hyperedge has in common with the one before. A pair that is not
/// s-connected has no rows, and a note says so. A walk that respects time has a further column `time`.
#[derive(Clone, Debug, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::Args))]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Path {
    /// The one hyperedge or vertex where the walk starts.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub source: Ids,
    /// The one where it ends.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub target: Ids,
    /// The fewest vertices that each step must share.
    #[cfg_attr(feature = "cli", arg(long, short))]
    pub s: u32,
    /// What the source and the target are.
    #[cfg_attr(feature = "cli", arg(long, default_value = "edge"))]
    pub kind: Kind,
    /// Draw the walk too, with the names of its hyperedges and vertices.
    #[cfg_attr(feature = "cli", arg(skip))]
    pub plot: bool,
    /// The title of the plot, in place of its own. An empty one leaves it out.
    #[cfg_attr(feature = "cli", arg(long, value_name = "TEXT", requires = "plot", help_heading = "Output"))]
    pub title: Option<String>,
    /// Whether walks go forward in time.
    #[cfg_attr(feature = "cli", command(flatten))]
    pub time: TimeOrder,
    /// Which walk in time to give.
    #[cfg_attr(feature = "cli", arg(long, default_value = "distance", help_heading = "Time"))]
    pub by: PathBy,
}

/// What a [`Path`] that respects time has the least of. They differ only where the target is a vertex.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum PathBy {
    /// The fewest steps, and of those the first to arrive
    #[default]
    Distance,
    /// The first to arrive, and of those the fewest steps
    Arrival,
}

impl Path {
    /// The walk between two hyperedges.
    pub fn new(source: impl Into<Ids>, target: impl Into<Ids>, s: u32) -> Path {
        Path { source: source.into(), target: target.into(), s, ..Path::default() }
    }

    fn search(&self, oracle: &Oracle, reply: &Reply) -> Result<Option<Vec<Step>>> {
        let wait = self.time.wait(oracle)?;
        if self.by == PathBy::Arrival && wait.is_none() {
            let problem =
                message!("{} goes with {}", setting("by", "arrival"), setting("respect_time", true));
            return Err(Error::InvalidOption(problem));
        }
        let source = self.source.find_one(oracle, self.kind.source(), "the source".into())?;
        let target = self.target.find_one(oracle, self.kind.target(), "the target".into())?;
        oracle.prepare_level(self.s, reply.progress)?;
        reply.progress.stage("searching", 0);
        reply.progress.check()?;
        let pair = self.kind.pair_of(source, target);
        match wait {
            Some(wait) => oracle.timed_level(self.s, wait)?.path(pair, self.by == PathBy::Arrival),
            None => oracle.path(pair, self.s),
        }
    }

    /// Why there is no walk that respects time.
    fn none_in_time(&self) -> String {
        let limit = self.time.max_wait.as_ref().map(|wait| format!(" with waits of at most {wait}"));
        format!("no {}-walk goes forward in time{}", self.s, limit.unwrap_or_default())
    }

    fn draw(
        &self,
        oracle: &Oracle,
        names: [&str; 2],
        walk: &[Step],
        times: Option<&Times>,
    ) -> Result<String> {
        let s = self.s;
        let (title, absence) = match (self.time.respect_time, self.by) {
            (false, _) => (format!("A shortest {s}-walk"), format!("they are not connected at s = {s}")),
            (true, PathBy::Distance) => (format!("A shortest {s}-walk in time"), self.none_in_time()),
            (true, PathBy::Arrival) => (format!("An earliest {s}-walk"), self.none_in_time()),
        };
        let kinds = [self.kind.source(), self.kind.target()];
        let spell = |step: &Step| times.map(|times| times.time_type.spell(times.of[step.hyperedge.index()]));
        let figure = plot::walk(plot::Walk {
            title,
            absence: &absence,
            names,
            ends: [0, 1].map(|end| (kinds[end] == ItemKind::Vertex).then_some(names[end])),
            steps: walk.iter().map(|step| named(oracle, step.hyperedge.0)).collect::<Result<_>>()?,
            times: walk.iter().filter_map(spell).collect(),
        });
        Ok(figure.svg(self.title.as_deref()))
    }
}

/// Says so if a walk could not have happened.
fn note_order(walk: &[Step], times: &Times, reply: &mut Reply) {
    let of_steps = Vec::from_iter(walk.iter().map(|step| times.of[step.hyperedge.index()]));
    let advice = message!("{} takes only walks that go forward", setting("respect_time", true));
    if let Some(step) = (1..walk.len()).find(|&step| of_steps[step] < of_steps[step - 1]) {
        let [from, to] = [step - 1, step].map(|step| times.time_type.spell(of_steps[step]));
        reply.note(message!(
            "this walk runs backwards in time at step {step}, from {from} to {to}; {}",
            advice
        ));
    } else if let Some(step) = (1..walk.len()).find(|&step| of_steps[step] == of_steps[step - 1]) {
        reply.note(message!("step {step} of this walk has the same time as the one before; {}", advice));
    }
}

impl Default for Path {
    fn default() -> Path {
        Path {
            source: Ids::default(),
            target: Ids::default(),
            s: 1,
            kind: Kind::Edge,
            plot: false,
            title: None,
            time: TimeOrder::default(),
            by: PathBy::Distance,
        }
    }
}

impl Question for Path {
    fn columns(&self) -> Vec<Column> {
        let shared = Column { holds: Type::List, ..Column::names("shared", ItemKind::Vertex) };
        vec![Column::integer("step"), Column::names("hyperedge", ItemKind::Edge), shared]
    }

    fn time_column(&self) -> Option<&'static str> {
        self.time.respect_time.then_some("time")
    }

    fn needs(&self) -> Needs {
        Needs { levels: Some(self.s..=self.s), estimates: false }
    }

    fn answer(&self, oracle: &Oracle, reply: &mut Reply) -> Result<()> {
        let walk = self.search(oracle, reply)?;
        let (source, target) = (self.source.name(oracle, 0)?, self.target.name(oracle, 0)?);
        let (source, target, s) = (source.text(), target.text(), self.s);
        match walk.as_deref() {
            None if self.time.respect_time => {
                reply.note(format!("from {source:?} to {target:?}, {}", self.none_in_time()));
            }
            None => reply.note(format!("{source:?} and {target:?} are not connected at s = {s}")),
            Some([]) => reply.note("the source and the target are the same vertex, so the walk is empty"),
            Some(_) => {}
        }
        let (walk, times) = (walk.unwrap_or_default(), oracle.any_hyperedge_times()?);
        if let Some(times) = times {
            note_order(&walk, times, reply);
        }
        if self.plot {
            reply.plot(self.draw(oracle, [&source, &target], &walk, times)?);
        }
        for (step, number) in walk.iter().zip(0u32..) {
            let hyperedge = oracle.hyperedge_name(step.hyperedge)?;
            let shared = step.shared.iter().map(|&vertex| oracle.vertex_name(vertex));
            let shared = shared.collect::<Result<Vec<_>>>()?;
            let mut cells = vec![number.into(), Cell::Text(&hyperedge), Cell::List(&shared)];
            cells.extend(times.filter(|_| self.time.respect_time).map(|times| times.cell(step.hyperedge.0)));
            reply.row(&cells)?;
        }
        Ok(())
    }
}
