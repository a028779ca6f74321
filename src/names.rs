//! The user's own names for hyperedges and vertices, and the order that turns them into ids.

use std::cmp::Ordering;

/// A list of names, stored back to back.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Names {
    ends: Vec<usize>,
    text: String,
}

impl Names {
    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn get(&self, index: u32) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[index as usize]]
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len() as u32).map(|index| self.get(index))
    }

    #[inline]
    #[cfg(feature = "build")]
    pub(crate) fn clear(&mut self) {
        self.ends.clear();
        self.text.clear();
    }

    #[inline]
    pub(crate) fn push(&mut self, name: &str) {
        self.text.push_str(name);
        self.ends.push(self.text.len());
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Names::default();
        names.into_iter().for_each(|name| all.push(name.as_ref()));
        all
    }
}

/// The order of ids: shorter names first, then by bytes. Whole numbers so come in numeric order.
#[inline]
pub(crate) fn order(a: &str, b: &str) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| a.cmp(b))
}
