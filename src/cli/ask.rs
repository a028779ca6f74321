//! The commands that put a [`Request`] to an oracle.

use std::path::Path;

use super::names;
use super::output::{OutputArgs, PlotArgs, introduce};
use crate::base::error::{Error, Result};
use crate::report::output::Format;
use crate::report::question::Reply;
use crate::report::{self, Request, Source, explain};
use crate::store::in_use::InUse;

#[derive(clap::Subcommand)]
pub(super) enum Ask {
    /// Give bounds and an estimate of the s-distance between pairs
    ///
    /// The true distance and the estimate both lie within the bounds. A pair that is not s-connected gives inf.
    /// Where the input names no hyperedges, a hyperedge's name is its position, from 0.
    #[command(
        override_usage = "hyperdist query [OPTIONS] <INPUT>... <SOURCE> <TARGET>\n       \
                          hyperdist query [OPTIONS] <INPUT>... --pairs <FILE>",
        after_help = "\
Examples:
  hyperdist query recipes.oracle shortbread hummus --plot profile.svg    # a row for each s
  hyperdist query recipes.oracle shortbread hummus --s 2 --exact
  hyperdist query recipes.oracle shortbread hummus --max-s               # the strongest connection
  hyperdist query recipes.oracle flour garlic --kind vertex
  hyperdist query recipes.oracle --pairs pairs.tsv --out distances.parquet
  hyperdist query recipes.oracle --pairs pairs.tsv --format hyped        # as the HypED program prints"
    )]
    Query(Drawn<report::Query>),

    /// Show a shortest s-walk between two hyperedges or vertices
    ///
    /// There is a row for each hyperedge, from step 0, with the vertices that it shares with the one before.
    /// A pair that is not s-connected has no rows.
    #[command(
        override_usage = "hyperdist path [OPTIONS] --s <S> <INPUT>... <SOURCE> <TARGET>",
        after_help = "\
Examples:
  hyperdist path recipes.oracle shortbread hummus --s 2
  hyperdist path recipes.oracle flour garlic --s 1 --kind vertex --plot walk.svg"
    )]
    Path(Drawn<report::Path>),

    /// List the s-component of each hyperedge
    ///
    /// There is a row for each hyperedge with at least s vertices. A component is known by its first hyperedge.
    #[command(after_help = "\
Examples:
  hyperdist components recipes.oracle --summary
  hyperdist components recipes.oracle --s 2 --out components.parquet
  hyperdist components recipes.oracle --s 2 --kind vertex")]
    Components(Flags<report::Components>),

    /// List the components of every s, as a tree
    ///
    /// There is a row for each set of two or more hyperedges that is an s-component for each s from first_s to
    /// last_s. parent is the node that holds it at the s before, and example is its largest hyperedge.
    ///
    /// It goes up to the largest overlap, whatever --s-max is.
    #[command(after_help = "\
Examples:
  hyperdist hierarchy recipes.oracle --min-component 3
  hyperdist hierarchy recipes.csv --dual --out hierarchy.parquet --plot hierarchy.svg")]
    Hierarchy(Drawn<report::Hierarchy>),

    /// Measure how near each hyperedge or vertex is to the rest
    ///
    /// mean_distance is the mean s-distance to the rest of the s-component, closeness is its reciprocal, and
    /// harmonic is the sum of the reciprocals of those distances. All are 0 for a hyperedge alone in its
    /// component.
    ///
    /// Values are exact where that is quick. Elsewhere they come from sampled sources, until the mean relative
    /// error of closeness is below --error. Those of --top are always exact.
    ///
    /// To rank vertices by the hyperedges that they share, as HyperNetX does, use --dual. With --kind vertex,
    /// a vertex instead takes, in each column, the maximum over its hyperedges.
    #[command(after_help = "\
Examples:
  hyperdist closeness recipes.oracle --s 2 --out closeness.parquet
  hyperdist closeness recipes.csv --s 2 --top 10 --largest
  hyperdist closeness recipes.csv --dual --s 1 --top 10 --by harmonic
  hyperdist closeness recipes.csv --s 1..4 --mean --top 10 --by harmonic    # one ranking over several s")]
    Closeness(Flags<report::Closeness>),

    /// Measure how many shortest s-walks pass through each hyperedge
    ///
    /// betweenness is the sum, over unordered pairs of other hyperedges, of the share of their shortest s-walks
    /// that pass through it. That is the betweenness of the s-line graph. --normalize makes it a share.
    ///
    /// Values are exact where that is quick. Elsewhere they come from a sample, until with probability 95% none
    /// is off by more than --error, as a share of the pairs of its component.
    ///
    /// To rank vertices, use --dual.
    #[command(after_help = "\
Examples:
  hyperdist betweenness recipes.oracle --s 2 --out betweenness.parquet
  hyperdist betweenness recipes.csv --dual --s 1 --top 10
  hyperdist betweenness recipes.oracle --s 1,2,3 --mean --top 10")]
    Betweenness(Flags<report::Betweenness>),

    /// Find the k nearest hyperedges or vertices to each source
    ///
    /// Rows are ordered by distance, then by falling jaccard, then by id. overlap counts the vertices that source and
    /// target share, and jaccard divides it by those that either has. For vertices both count hyperedges.
    ///
    /// What a source cannot reach is never listed, so there may be fewer than k. An oracle that was built with
    /// --labels-only estimates distances, and leaves overlap and jaccard empty.
    #[command(
        override_usage = "hyperdist nearest [OPTIONS] --s <S> --k <K> <INPUT>... <SOURCE>...\n       \
                          hyperdist nearest [OPTIONS] --s <S> --k <K> <INPUT>... <--sources <FILE>|--all>",
        after_help = "\
Examples:
  hyperdist nearest recipes.oracle shortbread hummus --s 2 --k 5
  hyperdist nearest recipes.oracle shortbread --s 1 --k 5 --labels courses.tsv
  hyperdist nearest recipes.oracle --all --s 1 --k 10 --out similar.parquet
  hyperdist nearest recipes.oracle flour --s 1 --k 10 --kind vertex"
    )]
    Nearest(Flags<report::Nearest>),

    /// Give the exact distance from each source to all that it reaches
    ///
    /// A source's rows come nearest first, beginning with itself at 0. What it cannot reach has no row.
    /// Up to 128 sources share one search, so ask for many at once.
    #[command(
        override_usage = "hyperdist distances [OPTIONS] --s <S> <INPUT>... <SOURCE>...\n       \
                          hyperdist distances [OPTIONS] --s <S> <INPUT>... --sources <FILE>",
        after_help = "\
Examples:
  hyperdist distances recipes.oracle shortbread hummus --s 2
  hyperdist distances recipes.csv flour --s 1 --kind vertex --within 2
  hyperdist distances recipes.oracle --sources ids.txt --targets ids.txt --s 1 --out distances.parquet"
    )]
    Distances(Flags<report::Distances>),

    /// Take out the largest s-component, or what lies around one hyperedge or vertex
    ///
    /// The rows are an incidence table, which `build` reads. To a name that ends in .hif or .json, or with
    /// --format hif, they are written as HIF, which HyperNetX and XGI load. Up to 1,000 hyperedges can be drawn.
    #[command(after_help = "\
Examples:
  hyperdist extract recipes.oracle --s 2 --largest --out core.csv
  hyperdist extract recipes.oracle --s 2 --around hummus --within 2 --out near.hif.json
  hyperdist extract recipes.csv --s 1 --around flour --kind vertex --within 0 --plot flour.svg
  hyperdist extract recipes.oracle --s 2 --largest --plot core.svg --view hyperedges")]
    Extract(Drawn<report::Extract>),

    /// Sum up the components and distances at each s
    ///
    /// Distances are those between s-connected hyperedges, from a sample of pairs unless --exact is given.
    /// Component sizes and the bounds on the diameter are always true. The bounds meet wherever the diameter is
    /// quick to find. efficiency is the mean of 1 / distance over all pairs, with 0 for those not connected.
    #[command(after_help = "\
Examples:
  hyperdist stats recipes.oracle --plot recipes.svg
  hyperdist stats recipes.oracle --s 1..5 --plot sizes.svg --panel sizes --title Recipes
  hyperdist stats recipes.oracle --s 2 --exact --show distances")]
    Stats(Drawn<report::Stats>),
}

/// The flags of a request, of its output and of what it is put to.
#[derive(clap::Args)]
pub(super) struct Flags<R: clap::Args> {
    #[command(flatten)]
    request: R,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    source: Source,
}

/// The same for a request that can draw.
#[derive(clap::Args)]
pub(super) struct Drawn<R: clap::Args> {
    #[command(flatten)]
    plot: PlotArgs,
    #[command(flatten)]
    flags: Flags<R>,
}

impl Ask {
    /// Gives each request what no flag of its own does: the names after the inputs, and whether to draw.
    pub(super) fn run(self) -> Result<()> {
        match self {
            Ask::Query(Drawn { plot: PlotArgs { plot }, mut flags }) => {
                let Flags { request, output, source } = &mut flags;
                match request.pairs {
                    Some(_) => names::take_none(source)?,
                    None => [request.sources, request.targets] = names::take_pair(source)?,
                }
                request.hyped = output.format() == Format::Hyped;
                request.plot = plot.is_some();
                flags.run(Request::Query, plot.as_deref())
            }
            Ask::Path(Drawn { plot: PlotArgs { plot }, mut flags }) => {
                [flags.request.source, flags.request.target] = names::take_pair(&mut flags.source)?;
                flags.request.plot = plot.is_some();
                flags.run(Request::Path, plot.as_deref())
            }
            Ask::Components(flags) => flags.run(Request::Components, None),
            Ask::Hierarchy(Drawn { plot: PlotArgs { plot }, mut flags }) => {
                flags.request.plot = plot.is_some();
                flags.run(Request::Hierarchy, plot.as_deref())
            }
            Ask::Closeness(flags) => flags.run(Request::Closeness, None),
            Ask::Betweenness(flags) => flags.run(Request::Betweenness, None),
            Ask::Nearest(mut flags) => {
                let least = usize::from(flags.request.sources_file.is_none() && !flags.request.all);
                let request = Request::Nearest(flags.request.clone());
                flags.request.sources = names::take_list(&mut flags.source, least, &request)?;
                flags.run(Request::Nearest, None)
            }
            Ask::Distances(mut flags) => {
                let least = usize::from(flags.request.sources_file.is_none());
                let request = Request::Distances(flags.request.clone());
                flags.request.sources = names::take_list(&mut flags.source, least, &request)?;
                flags.run(Request::Distances, None)
            }
            Ask::Extract(Drawn { plot: PlotArgs { plot }, mut flags }) => {
                flags.request.plot = plot.is_some();
                flags.run(Request::Extract, plot.as_deref())
            }
            Ask::Stats(Drawn { plot: PlotArgs { plot }, mut flags }) => {
                flags.request.plot = plot.is_some();
                flags.run(Request::Stats, plot.as_deref())
            }
        }
    }
}

impl<R: clap::Args> Flags<R> {
    fn run(self, as_request: fn(R) -> Request, plot: Option<&Path>) -> Result<()> {
        let (request, output, source) = (as_request(self.request), self.output, self.source);
        let format = output.format_or(output.out.as_deref().and_then(|out| request.format_named_by(out)));
        format.check(&request.question().columns())?;
        let in_use = InUse::default().and(&source.inputs).and(request.question().files());
        output.print(&in_use, plot, |out, bar| {
            let oracle = source.oracle(&request, bar.clone())?;
            bar.clear();
            introduce(&oracle);
            let mut reply = Reply::to(out, format, &request.columns(&oracle)?, &**bar)?;
            match request.question().answer(&oracle, &mut reply) {
                Err(unknown @ (Error::UnknownHyperedge(_) | Error::UnknownVertex(_))) => {
                    Err(Error::InvalidData(explain(&oracle, &unknown)))
                }
                outcome => outcome.map(|()| reply),
            }
        })
    }
}
