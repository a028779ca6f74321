//! Looks over the times of all workers: each hyperedge has one, and all are numbers or all are dates.

use super::{NO_FINDING, hash, names_with, owner};
use crate::base::ambiguity::{Alternative, Problem};
use crate::base::error::{Error, Result};
use crate::base::message::{message, option};
use crate::base::time::{Time, TimeType};
use crate::build::engine::mesh::Mesh;
use crate::input::{Part, Plan, Times, excerpt, without_times};

/// Fails with any question about the times, and otherwise settles their type and their window. Unless `part` and the
/// others are the `whole` input, a time may be yet to come.
pub(crate) fn settle_times(mesh: &mut Mesh, part: &mut Part, plan: &Plan, is_whole: bool) -> Result<()> {
    let options = plan.options();
    let mut all = Times::default();
    for (types, of_vertices) in mesh.gather(&(part.times.types, part.times.of_vertices))? {
        types.into_iter().flatten().for_each(|time_type| all.note_type(time_type));
        all.of_vertices |= of_vertices;
    }
    let time_type = match all.types {
        [Some(time_type), None] | [None, Some(time_type)] => time_type,
        [Some(_), Some(_)] => return Err(plan.ask(mixed())),
        [None, None] if is_whole && mesh.any(part.hyperedges.len() > 0)? => return require_none(plan),
        [None, None] => return Ok(()),
    };
    let times = &mut part.times;
    (times.time_type, times.window, times.of_vertices) =
        (Some(time_type), options.window(time_type)?, all.of_vertices);
    if all.of_vertices {
        return Ok(());
    }
    let needs_all = is_whole && !options.drop_untimed;
    let problem = match &part.hyperedge_names {
        Some(_) => of_named(mesh, part, plan, time_type, needs_all)?,
        None => {
            let lacking = mesh.sum((part.hyperedges.len() - part.times.entries.len()) as u64)?;
            (needs_all && lacking > 0).then(|| untimed(lacking, None))
        }
    };
    problem.map_or(Ok(()), |problem| Err(plan.ask(problem)))
}

/// Refuses the options that need times, for an input that has none.
fn require_none(plan: &Plan) -> Result<()> {
    let options = plan.options();
    let problem = match options.chosen_times() {
        Some(column) => message!(
            "no hyperedge has a time in {column:?}; {} takes a column of a table, or a field of JSON",
            option("time_column")
        ),
        None if options.has_window() || options.time_format.is_some() && options.time_column.is_none() => {
            message!("the hyperedges have no times; name their column with {}", option("time_column"))
        }
        None => return Ok(()),
    };
    Err(Error::InvalidOption(problem))
}

fn mixed() -> Problem {
    let formats = [("the numbers are years", "%Y"), ("the numbers are seconds since 1970", "%s%.f")];
    Problem::ask_for("time_format", "some times are numbers, and others are dates", formats)
}

fn untimed(count: u64, example: Option<&String>) -> Problem {
    let cause = match (count, example.map(|name| excerpt(name))) {
        (1, Some(name)) => format!("the hyperedge {name} has no time"),
        (_, Some(name)) => format!("{count} hyperedges have no time, such as {name}"),
        (1, None) => "one hyperedge has no time".to_owned(),
        (_, None) => format!("{count} hyperedges have no time"),
    };
    Problem::ask(
        cause,
        [
            Alternative::new("those without one are to be left out").with("drop_untimed", true),
            without_times(),
        ],
    )
}

/// Asks about a name with two times, or with none if all are needed.
fn of_named(
    mesh: &mut Mesh,
    part: &Part,
    plan: &Plan,
    time_type: TimeType,
    needs_all: bool,
) -> Result<Option<Problem>> {
    let names = part.hyperedge_names.as_ref().expect("the hyperedges are named");
    let mut is_timed = vec![false; names.len()];
    part.times.entries.iter().for_each(|&(row, _)| is_timed[row as usize] = true);
    let without =
        (0..names.len() as u32).filter(|&row| !is_timed[row as usize]).map(|row| (row, Time::UNTIMED));
    let mut outbox = mesh.outbox();
    for (row, time) in part.times.entries.iter().copied().chain(without) {
        let (hash, [high, low]) = (hash(names.get(row)), time.to_words());
        outbox[owner(hash, mesh.peers())].words.extend([hash, high, low]);
    }
    let packets = mesh.exchange(outbox)?;
    let records = packets.iter().flat_map(|packet| packet.words.as_chunks().0);
    let mut own = Vec::from_iter(records.map(|&[hash, high, low]| (hash, Time::from_words([high, low]))));
    own.sort_unstable();
    own.dedup();

    let of_each_name = || own.chunk_by(|a, b| a.0 == b.0);
    let torn = of_each_name().find_map(|times| match *times {
        [(hash, first), (_, second), ..] if second != Time::UNTIMED => {
            Some((hash, [first, second].map(|time| time_type.spell(time))))
        }
        _ => None,
    });
    if let Some((least, [first, second])) = mesh.gather(&torn)?.into_iter().flatten().min() {
        let name =
            names_with(mesh, names, least, &hash)?.first().map(|name| excerpt(name)).unwrap_or_default();
        let cause = format!("the rows of the hyperedge {name} disagree on its time: {first} and {second}");
        let by_time = |columns| {
            Alternative::new("each time of one name is a hyperedge of its own").with("edge_column", columns)
        };
        return Ok(Some(Problem::ask(
            cause,
            plan.name_with_time().map(by_time).into_iter().chain([without_times()]),
        )));
    }
    let lacking =
        || of_each_name().filter(|times| needs_all && times[0].1 == Time::UNTIMED).map(|times| times[0].0);
    let count = mesh.sum(lacking().count() as u64)?;
    let least = mesh.reduce(vec![lacking().next().unwrap_or(NO_FINDING)], u64::min)?[0];
    let examples = names_with(mesh, names, least, &hash)?;
    Ok((count > 0).then(|| untimed(count, examples.first())))
}
