//! Looks over the names that all workers have read for those that are surely one, or none.
//!
//! Each name is folded to the spelling that all its look-alikes share, and hashes of both go to the worker that
//! owns the first. Two names under one fold are a finding. The least finding of each sort becomes a warning, so
//! the warnings are the same on any number of workers.
//!
//! One pass over the bytes of the names shows whether there can be a finding, and for numbered names that is all.
//! Otherwise it costs 16 bytes for each name that a worker has, and sorting them.

use xxhash_rust::xxh3::xxh3_64;

use crate::engine::mesh::Mesh;
use crate::error::Result;
use crate::input::{InputOptions, Part, Spelling, excerpt};
use crate::names::Names;
use crate::sort_few::SortFew;

/// What programs write where there is no value.
const NULL_MARKERS: [&str; 12] =
    ["\\N", "NA", "N/A", "n/a", "#N/A", "<NA>", "NULL", "null", "None", "NaN", "nan", "NaT"];

/// The least hash where there is none.
const NO_FINDING: u64 = u64::MAX;

/// The low bits of a name's hash, which say in which ways it differs from its fold.
const WAYS: u64 = (1 << Spelling::ALL.len()) - 1;

/// Adds what there is to say of the names to the warnings of `part`.
pub(crate) fn audit(mesh: &mut Mesh, part: &mut Part, options: &InputOptions) -> Result<()> {
    let mut warnings = Vec::new();
    if let Some(names) = &part.hyperedge_names {
        warnings.extend(repeated_rows(mesh, names, &part.listed)?);
    }
    if !options.exact_names {
        warnings.extend(null_markers(mesh, part)?);
        warnings.extend(look_alikes(mesh, &part.vertex_names, "vertices")?);
        if let Some(names) = &part.hyperedge_names {
            warnings.extend(look_alikes(mesh, names, "hyperedges")?);
        }
    }
    part.warnings.extend(warnings);
    Ok(())
}

/// Warns if two of the rows that each `listed` a whole hyperedge have one name.
fn repeated_rows(mesh: &mut Mesh, names: &Names, listed: &[u32]) -> Result<Option<String>> {
    if !mesh.any(!listed.is_empty())? {
        return Ok(None);
    }
    let mut outbox = mesh.outbox();
    for &row in listed {
        let hash = hash(names.get(row));
        outbox[owner(hash, mesh.peers())].words.push(hash);
    }
    let mut hashes: Vec<_> = mesh.exchange(outbox)?.into_iter().flat_map(|packet| packet.words).collect();
    hashes.sort_unstable();
    let repeat = hashes.windows(2).find(|pair| pair[0] == pair[1]).map_or(NO_FINDING, |pair| pair[0]);
    let least = mesh.reduce(vec![repeat], u64::min)?[0];
    let found = names_with(mesh, names, least, &hash)?;
    Ok(found.first().map(|name| {
        format!(
            "some rows that list a hyperedge's vertices have the same name, such as {}, and were merged; \
             `number_rows = true` keeps them apart",
            excerpt(name)
        )
    }))
}

/// Warns of each marker that is a vertex of several hyperedges, or a hyperedge of several vertices.
fn null_markers(mesh: &mut Mesh, part: &Part) -> Result<Vec<String>> {
    let markers = |names: &Names| {
        let short = names
            .iter()
            .zip(0u32..)
            .filter(|(name, _)| name.len() <= 4 && !name.starts_with(|c: char| c.is_ascii_digit()));
        short
            .filter_map(|(name, id)| Some((NULL_MARKERS.iter().position(|marker| *marker == name)?, id)))
            .collect::<Vec<_>>()
    };
    let mut uses = vec![0; 2 * NULL_MARKERS.len()];
    for (marker, vertex) in markers(&part.vertex_names) {
        uses[2 * marker] = part.hyperedges.iter().filter(|row| row.contains(&vertex)).count() as u64;
    }
    for (marker, hyperedge) in part.hyperedge_names.iter().flat_map(markers) {
        uses[2 * marker + 1] = part.hyperedges.row(hyperedge).len() as u64;
    }
    let uses = mesh.reduce(uses, |a, b| a + b)?;
    let mut warnings = Vec::new();
    for (marker, uses) in NULL_MARKERS.iter().zip(uses.chunks(2)) {
        let roles =
            ["a vertex, which joins the hyperedges that have it", "a hyperedge, which joins its vertices"];
        for (role, _) in roles.iter().zip(uses).filter(|&(_, &count)| count > 1) {
            warnings.push(format!(
                "{marker} was read as {role}; if it stands for a missing value give `null = '{marker}'`, \
                 and if it is a name `exact_names = true`"
            ));
        }
    }
    Ok(warnings)
}

/// Warns of `names` that differ only in their spelling.
fn look_alikes(mesh: &mut Mesh, names: &Names, things: &str) -> Result<Vec<String>> {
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
    let mut warnings = Vec::new();
    for least in mesh.reduce(findings, u64::min)? {
        if let [one, .., other] =
            &names_with(mesh, names, least, &|name| fold(name, &mut String::new()).0)?[..]
        {
            warnings.extend(warning(one, other, things));
        }
    }
    warnings.dedup();
    Ok(warnings)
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

/// The names of all workers whose `key` is `wanted`, in order.
fn names_with(mesh: &mut Mesh, names: &Names, wanted: u64, key: &dyn Fn(&str) -> u64) -> Result<Vec<String>> {
    if wanted == NO_FINDING {
        return Ok(Vec::new());
    }
    let own: Vec<_> = names.iter().filter(|name| key(name) == wanted).map(str::to_owned).collect();
    let mut all = mesh.gather(&own)?.concat();
    all.sort_few();
    all.dedup();
    Ok(all)
}

/// `None` if the two only share a hash.
fn warning(one: &str, other: &str, things: &str) -> Option<String> {
    let are_one = |ways: &[Spelling]| Spelling::fold(ways, one) == Spelling::fold(ways, other);
    let is_needed = |way: &Spelling| {
        !are_one(&Spelling::ALL.into_iter().filter(|other| other != way).collect::<Vec<_>>())
    };
    let needed: Vec<_> = Spelling::ALL.into_iter().filter(is_needed).collect();
    let ways = needed.iter().map(|way| match way {
        Spelling::Numbers => "how a number is written",
        Spelling::Unicode => "Unicode form",
        Spelling::Case => "letter case",
        Spelling::Spaces => "outer spaces",
    });
    are_one(&Spelling::ALL).then(|| {
        format!(
            "some {things} differ only in {}, such as {} and {}, and were kept apart; `merge_names = {}` merges \
             them, and `exact_names = true` confirms this",
            ways.collect::<Vec<_>>().join(" and "),
            excerpt(one),
            excerpt(other),
            needed.iter().map(|way| way.name()).collect::<Vec<_>>().join(",")
        )
    })
}

fn hash(name: &str) -> u64 {
    xxh3_64(name.as_bytes())
}

fn owner(hash: u64, workers: usize) -> usize {
    ((u128::from(hash) * workers as u128) >> 64) as usize
}
