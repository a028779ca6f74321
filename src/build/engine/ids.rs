//! The numbers that one worker gives to its own things, each of its own type, and the tables that they index.
//!
//! Between workers a hyperedge is known by its id, a [`Hyperedge`](crate::Hyperedge). The numbers here mean
//! nothing to another worker, or at another level.

use std::marker::PhantomData;
use std::ops::{Index, IndexMut};

use crate::base::rows::Rows;

/// A number counted from 0 without gaps.
pub(crate) trait Id: Copy + Ord {
    fn new(number: u32) -> Self;

    fn number(self) -> u32;

    #[inline]
    fn index(self) -> usize {
        self.number() as usize
    }
}

macro_rules! id {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
        pub(crate) struct $name(pub(crate) u32);

        impl Id for $name {
            #[inline]
            fn new(number: u32) -> Self {
                $name(number)
            }

            #[inline]
            fn number(self) -> u32 {
                self.0
            }
        }
    };
}

id! {
    /// One of a worker's hyperedges that have an s-neighbour. Members rise with their hyperedges' ids.
    Member
}
id! {
    /// The part of a junction, or of one side of a star, that a worker owns.
    Piece
}
id! {
    /// A component that has members on this worker. Components rise with their lowest ids.
    Component
}

/// The first `count` ids.
#[inline]
pub(crate) fn first<I: Id>(count: usize) -> impl DoubleEndedIterator<Item = I> + ExactSizeIterator + Clone {
    (0..count as u32).map(I::new)
}

/// A `T` for each `I`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Per<I, T> {
    values: Vec<T>,
    key: PhantomData<I>,
}

impl<I: Id, T> Per<I, T> {
    pub(crate) fn filled(len: usize, value: T) -> Self
    where
        T: Clone,
    {
        vec![value; len].into()
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.values.len()
    }

    #[inline]
    pub(crate) fn values(&self) -> &[T] {
        &self.values
    }

    #[inline]
    pub(crate) fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// Each id with its value.
    #[inline]
    pub(crate) fn iter(&self) -> impl Iterator<Item = (I, &T)> + Clone {
        first(self.len()).zip(&self.values)
    }

    #[inline]
    pub(crate) fn iter_mut(&mut self) -> impl Iterator<Item = (I, &mut T)> {
        first(self.len()).zip(&mut self.values)
    }

    pub(crate) fn map<U>(&self, change: impl FnMut(&T) -> U) -> Per<I, U> {
        self.values.iter().map(change).collect()
    }
}

impl<I, T> From<Vec<T>> for Per<I, T> {
    fn from(values: Vec<T>) -> Self {
        Per { values, key: PhantomData }
    }
}

impl<I, T> FromIterator<T> for Per<I, T> {
    fn from_iter<V: IntoIterator<Item = T>>(values: V) -> Self {
        Vec::from_iter(values).into()
    }
}

impl<I: Id, T> Index<I> for Per<I, T> {
    type Output = T;

    #[inline]
    fn index(&self, id: I) -> &T {
        &self.values[id.index()]
    }
}

impl<I: Id, T> IndexMut<I> for Per<I, T> {
    #[inline]
    fn index_mut(&mut self, id: I) -> &mut T {
        &mut self.values[id.index()]
    }
}

/// A list of `J` for each `I`.
pub(crate) struct Lists<I, J> {
    rows: Rows,
    types: PhantomData<(I, J)>,
}

impl<I: Id, J: Id> Lists<I, J> {
    pub(crate) fn new(rows: Rows) -> Self {
        Lists { rows, types: PhantomData }
    }

    /// Groups pairs into `len` lists, keeping their order. `pairs` is called twice.
    pub(crate) fn group<P: Iterator<Item = (I, J)>>(len: usize, pairs: impl Fn() -> P) -> Self {
        Lists::new(Rows::group(len, || pairs().map(|(list, entry)| (list.number(), entry.number()))))
    }

    /// The number of lists.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.rows.len()
    }

    /// The length of all lists together.
    #[inline]
    pub(crate) fn entries(&self) -> usize {
        self.rows.ids().len()
    }

    #[inline]
    pub(crate) fn of(
        &self,
        id: I,
    ) -> impl DoubleEndedIterator<Item = J> + ExactSizeIterator + Clone + use<'_, I, J> {
        self.rows.row(id.number()).iter().map(|&entry| J::new(entry))
    }

    /// The same without types, for loops that look ahead across lists.
    #[inline]
    pub(crate) fn rows(&self) -> &Rows {
        &self.rows
    }

    /// For each of the first `len` of `J`, the lists that hold it, rising.
    pub(crate) fn transpose(&self, len: usize) -> Lists<J, I> {
        Lists::new(self.rows.transpose(len))
    }
}
