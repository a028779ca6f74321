//! Lists of ids within a packet's column: a record is `HEAD` values, a length and that many ids.

/// Appends one record.
#[inline]
pub(crate) fn put<const HEAD: usize>(column: &mut Vec<u32>, head: [u32; HEAD], ids: &[u32]) {
    column.reserve(HEAD + 1 + ids.len());
    column.extend_from_slice(&head);
    column.push(ids.len() as u32);
    column.extend(ids.iter().copied());
}

/// Takes one record off the front.
#[inline]
pub(crate) fn take<'a, const HEAD: usize>(column: &mut &'a [u32]) -> Option<([u32; HEAD], &'a [u32])> {
    let (head, rest) = column.split_first_chunk()?;
    let (&len, rest) = rest.split_first()?;
    let (ids, rest) = rest.split_at(len as usize);
    *column = rest;
    Some((*head, ids))
}

/// All records of a column.
#[inline]
pub(crate) fn all<const HEAD: usize>(mut column: &[u32]) -> impl Iterator<Item = ([u32; HEAD], &[u32])> {
    std::iter::from_fn(move || take(&mut column))
}
