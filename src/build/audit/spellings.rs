//! Names in text that may be none, such as `NA`, and those that may be one, such as `Ann` and `ann`.
//!
//! Each name is folded to the spelling that all its look-alikes share, and hashes of both go to the worker that
//! owns the first. Two names under one fold are a finding. That costs 16 bytes for each name that a worker has, and
//! sorting them, unless one pass over their bytes shows that there can be no finding.

use std::collections::BTreeMap;

use super::{NO_FINDING, hash, names_with, owner};
use crate::base::ambiguity::{Alternative, Problem};
use crate::base::error::Result;
use crate::base::names::Names;
use crate::base::spelling::{is_placeholder, is_placeholder_in_lower_case};
use crate::build::engine::mesh::Mesh;
use crate::input::{InputOptions, Part, Spelling, excerpt};

/// The low bits of a name's hash, which say in which ways it differs from its fold.
const WAYS: u64 = (1 << Spelling::ALL.len()) - 1;

/// One question for all that is found.
pub(super) fn check(mesh: &mut Mesh, part: &Part, options: &InputOptions) -> Result<Option<Problem>> {
    let placeholders = placeholders(mesh, part, options)?;
    let mut look_alikes = Vec::new();
    for names in [&part.vertex_names].into_iter().chain(&part.hyperedge_names) {
        look_alikes.extend(find_look_alikes(mesh, names)?);
    }
    let mut causes = Vec::new();
    let mut meanings = Vec::new();
    let mut tidy = Alternative::default();
    if !placeholders.is_empty() {
        let shown = placeholders.iter().map(|name| excerpt(name)).collect::<Vec<_>>().join(" and ");
        causes.push(format!(
            "{shown} may stand for a missing value, and as a name would join all rows that have it"
        ));
        meanings.push(format!("a missing value is written {shown}"));
        tidy = tidy.with("null", [&options.null[..], &placeholders].concat());
    }
    let mut ways = options.merge_names.clone();
    for [one, other] in look_alikes {
        let mut new = differences(&one, &other);
        new.retain(|way| !ways.contains(way));
        if !new.is_empty() {
            let pair = format!("{} and {}", excerpt(&one), excerpt(&other));
            let how: Vec<_> = new.iter().map(|way| way.description()).collect();
            causes.push(format!("some names differ only in {}, such as {pair}", how.join(" and ")));
            meanings.push(format!("{pair} are one name"));
            ways.extend(new);
            tidy = tidy.with("merge_names", Vec::from_iter(ways.iter().map(|way| way.name())));
        }
    }
    if causes.is_empty() {
        return Ok(None);
    }
    tidy.meaning = meanings.join(", and ");
    let mut exact = Alternative::new("names are meant as they are spelt").with("exact_names", true);
    if causes.len() > 1 || placeholders.len() > 1 {
        exact.meaning += ", but for what any other options say";
    }
    if mesh.any(part.has_other_forms)? {
        let ways = options.merge_names.iter().chain([&Spelling::Unicode]);
        exact = exact.with("merge_names", Vec::from_iter(ways.map(|way| way.name())));
    }
    Ok(Some(Problem::ask(causes.join("; "), [tidy, exact])))
}

/// The placeholders that are a vertex of several hyperedges, or name a hyperedge of several vertices.
fn placeholders(mesh: &mut Mesh, part: &Part, options: &InputOptions) -> Result<Vec<String>> {
    let is_lower_case = options.merge_names.contains(&Spelling::Case);
    let may_be_none =
        |name: &&str| is_placeholder(name) || is_lower_case && is_placeholder_in_lower_case(name);
    let mut uses: Vec<(bool, &str, usize)> = Vec::new();

    let mut vertices: BTreeMap<u32, usize> = BTreeMap::new();
    vertices.extend(
        part.vertex_names.iter().zip(0..).filter(|(name, _)| may_be_none(name)).map(|(_, id)| (id, 0)),
    );
    for row in part.hyperedges.iter().take(if vertices.is_empty() { 0 } else { usize::MAX }) {
        let mut held: Vec<_> = row.iter().filter(|vertex| vertices.contains_key(vertex)).collect();
        held.sort();
        held.dedup();
        held.into_iter().for_each(|&vertex| *vertices.entry(vertex).or_default() += 1);
    }
    uses.extend(vertices.into_iter().map(|(vertex, count)| (true, part.vertex_names.get(vertex), count)));

    // A name from several columns is missing if one of its parts is.
    let most_parts = options.edge_column.len().max(1);
    for (name, row) in part.hyperedge_names.iter().flat_map(|names| names.iter().zip(part.hyperedges.iter()))
    {
        let found =
            if most_parts == 1 { Some(name).filter(may_be_none) } else { name.split(',').find(may_be_none) };
        uses.extend(found.map(|name| (false, name, row.len())));
    }

    let own: Vec<_> =
        uses.into_iter().map(|(is_vertex, name, count)| (is_vertex, name.to_owned(), count)).collect();
    let mut totals = BTreeMap::new();
    for (is_vertex, name, count) in mesh.gather(&own)?.concat() {
        *totals.entry((name, is_vertex)).or_insert(0) += count;
    }
    let mut found: Vec<_> =
        totals.into_iter().filter(|&(_, total)| total > 1).map(|((name, _), _)| name).collect();
    found.dedup();
    Ok(found)
}

/// For each way in which some of the `names` differ only in their spelling, two that do.
fn find_look_alikes(mesh: &mut Mesh, names: &Names) -> Result<Vec<[String; 2]>> {
    if !may_look_alike(mesh, names)? {
        return Ok(Vec::new());
    }
    let mut outbox = mesh.outbox();
    let mut buffer = String::new();
    for name in names.iter() {
        let (fold, ways) = fold(name, &mut buffer);
        outbox[owner(fold, mesh.peers())].words.extend([fold, hash(name) & !WAYS | ways]);
    }
    let mut words: Vec<_> = mesh.exchange(outbox)?.into_iter().flat_map(|packet| packet.words).collect();
    let (pairs, _) = words.as_chunks_mut::<2>();
    pairs.sort_unstable_by_key(|&[fold, name]| u128::from(fold) << 64 | u128::from(name));

    let mut findings = vec![NO_FINDING; Spelling::ALL.len()];
    for alike in pairs.chunk_by(|a, b| a[0] == b[0]).filter(|alike| alike.first() != alike.last()) {
        let ways = match alike.iter().fold(0, |ways, pair| ways | pair[1] & WAYS) {
            0 => 1 << Spelling::Case as u64,
            ways => ways,
        };
        for way in Spelling::ALL.into_iter().filter(|&way| ways >> way as u64 & 1 == 1) {
            findings[way as usize] = findings[way as usize].min(alike[0][0]);
        }
    }
    let mut examples = Vec::new();
    for least in mesh.reduce(findings, u64::min)? {
        if let [one, .., other] =
            &names_with(mesh, names, least, &|name| fold(name, &mut String::new()).0)?[..]
        {
            examples.push([one.clone(), other.clone()]);
        }
    }
    Ok(examples)
}

/// The ways in which two names differ. None if they only share a hash.
fn differences(one: &str, other: &str) -> Vec<Spelling> {
    let are_one = |ways: &[Spelling]| Spelling::fold(ways, one) == Spelling::fold(ways, other);
    let is_needed =
        |way: &Spelling| !are_one(&Vec::from_iter(Spelling::ALL.into_iter().filter(|other| other != way)));
    Spelling::ALL.into_iter().filter(|way| are_one(&Spelling::ALL) && is_needed(way)).collect()
}

/// Whether any name has what folding changes, and some letter comes in both cases or is beyond ASCII.
fn may_look_alike(mesh: &mut Mesh, names: &Names) -> Result<bool> {
    const LOWER: u32 = 32;
    const SPACE_OR_POINT: u64 = 1 << 62;
    const OTHER: u64 = 1 << 63;
    let clues: [u64; 256] = std::array::from_fn(|byte| match byte as u8 {
        letter @ b'A'..=b'Z' => 1 << (letter - b'A'),
        letter @ b'a'..=b'z' => 1 << (letter - b'a') << LOWER,
        ..=b' ' | b'.' => SPACE_OR_POINT,
        128.. => OTHER,
        _ => 0,
    });
    let mut seen = 0;
    for name in names.iter() {
        let own = name.bytes().fold(0, |own, byte| own | clues[byte as usize]);
        seen |= own & !SPACE_OR_POINT;
        if own & SPACE_OR_POINT != 0
            && Spelling::fold(&[Spelling::Spaces, Spelling::Numbers], name).len() < name.len()
        {
            seen |= OTHER;
        }
    }
    let seen = mesh.reduce(vec![seen], |a, b| a | b)?[0];
    Ok(seen & OTHER != 0 || seen & seen >> LOWER != 0)
}

/// The hash of a name's fold, and a bit for each way other than case in which the name differs from that.
fn fold(name: &str, buffer: &mut String) -> (u64, u64) {
    if name.is_ascii() && Spelling::fold(&[Spelling::Spaces, Spelling::Numbers], name).len() == name.len() {
        name.clone_into(buffer);
        buffer.make_ascii_lowercase();
        return (hash(buffer), 0);
    }
    let changes = |way: &Spelling| *way != Spelling::Case && Spelling::fold(&[*way], name) != name;
    let ways = Spelling::ALL.into_iter().filter(changes).map(|way| 1 << way as u64).sum();
    (hash(&Spelling::fold(&Spelling::ALL, name)), ways)
}
