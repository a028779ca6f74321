//! Whether a request is about hyperedges or vertices, and how either is found and named.

use std::borrow::Cow;

use arrow_array::ArrayRef;
use serde::Deserialize;

use crate::base::error::Result;
use crate::base::ids::{Hyperedge, NameType, Pair, Vertex};
use crate::base::spelling::ExactnessCheck;
use crate::oracle::Oracle;
use crate::report::output::{Builder, Cell, Column};

/// What the two ends of a pair are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Kind {
    /// From a hyperedge to a hyperedge
    #[default]
    Edge,
    /// From a vertex to a vertex
    Vertex,
    /// From a vertex to a hyperedge
    #[cfg_attr(feature = "cli", value(alias = "both"))]
    #[serde(alias = "vertex_edge", alias = "both")]
    VertexEdge,
}

impl Kind {
    /// Looks up the names of a source and a target, given as strings or as integers.
    #[inline]
    pub fn pair<'a>(
        self,
        oracle: &Oracle,
        source: impl Into<ItemName<'a>>,
        target: impl Into<ItemName<'a>>,
    ) -> Result<Pair> {
        let find = |kind: ItemKind, name| match name {
            ItemName::Text(text) => kind.find(oracle, &text),
            ItemName::Integer(integer) => kind.find_integer(oracle, integer),
        };
        Ok(self.pair_of(find(self.source(), source.into())?, find(self.target(), target.into())?))
    }

    #[inline]
    pub(super) fn pair_of(self, source: u32, target: u32) -> Pair {
        match self {
            Kind::Edge => Pair::Edges(Hyperedge(source), Hyperedge(target)),
            Kind::Vertex => Pair::Vertices(Vertex(source), Vertex(target)),
            Kind::VertexEdge => Pair::VertexEdge(Vertex(source), Hyperedge(target)),
        }
    }

    #[inline]
    pub(super) fn source(self) -> ItemKind {
        if self == Kind::Edge { ItemKind::Edge } else { ItemKind::Vertex }
    }

    #[inline]
    pub(super) fn target(self) -> ItemKind {
        if self == Kind::Vertex { ItemKind::Vertex } else { ItemKind::Edge }
    }
}

/// What a request lists or ranks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[cfg_attr(feature = "cli", derive(clap::ValueEnum))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum ItemKind {
    /// Hyperedges
    #[default]
    Edge,
    /// Vertices
    Vertex,
}

impl ItemKind {
    /// The names of the hyperedges or vertices at these indexes: 64-bit integers where the input had integers
    /// or positions, and else strings.
    pub fn names(self, oracle: &Oracle, indexes: impl IntoIterator<Item = usize>) -> Result<ArrayRef> {
        let integer_names = self.name_type(oracle) == NameType::Integer;
        let mut names = Builder::new(&Column { integer_names, ..Column::names("", self) });
        for index in indexes {
            names.push(&self.name(oracle, u32::try_from(index).unwrap_or(u32::MAX))?.cell());
        }
        Ok(names.finish())
    }

    /// Whether a table of text with the names of these `ids` has to be marked as exact.
    pub(crate) fn needs_exact_mark(
        self,
        oracle: &Oracle,
        ids: impl IntoIterator<Item = u32>,
    ) -> Result<bool> {
        if self.name_type(oracle) == NameType::Integer {
            return Ok(false);
        }
        let mut check = ExactnessCheck::default();
        for id in ids {
            if check.is_called_for_by(&self.name(oracle, id)?.text()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What messages call one.
    pub(crate) const fn noun(self) -> &'static str {
        match self {
            ItemKind::Edge => "hyperedge",
            ItemKind::Vertex => "vertex",
        }
    }

    /// The id of a name.
    #[inline]
    pub(crate) fn find(self, oracle: &Oracle, name: &str) -> Result<u32> {
        match self {
            ItemKind::Edge => oracle.hyperedge(name).map(ItemId::id),
            ItemKind::Vertex => oracle.vertex(name).map(ItemId::id),
        }
    }

    /// The id of a name that is an integer.
    #[inline]
    pub(super) fn find_integer(self, oracle: &Oracle, name: i64) -> Result<u32> {
        match self {
            ItemKind::Edge => oracle.hyperedge_numbered(name).map(ItemId::id),
            ItemKind::Vertex => oracle.vertex_numbered(name).map(ItemId::id),
        }
    }

    /// The name of an id. A position is not spelt out.
    #[inline]
    pub(crate) fn name(self, oracle: &Oracle, id: u32) -> Result<ItemName<'_>> {
        match self {
            _ if self.is_numbered(oracle) && id < self.count(oracle) => Ok(ItemName::Integer(id.into())),
            ItemKind::Edge => Hyperedge(id).name(oracle).map(ItemName::Text),
            ItemKind::Vertex => Vertex(id).name(oracle).map(ItemName::Text),
        }
    }

    /// How many the oracle has.
    #[inline]
    pub(super) fn count(self, oracle: &Oracle) -> u32 {
        match self {
            ItemKind::Edge => oracle.hyperedges().len() as u32,
            ItemKind::Vertex => oracle.vertices().len() as u32,
        }
    }

    pub(super) fn name_type(self, oracle: &Oracle) -> NameType {
        match self {
            ItemKind::Edge => oracle.info().hyperedge_names,
            ItemKind::Vertex => oracle.info().vertex_names,
        }
    }

    /// Whether each one's name is its id.
    #[inline]
    fn is_numbered(self, oracle: &Oracle) -> bool {
        let layout = &oracle.info().layout;
        !if self == ItemKind::Edge { layout.hyperedges_named } else { layout.vertices_named }
    }
}

impl Column {
    /// A column of the names of hyperedges, or of vertices.
    pub(crate) const fn names(name: &'static str, kind: ItemKind) -> Column {
        Column { names_of: Some(kind.noun()), ..Column::text(name) }
    }
}

/// The name of a hyperedge or a vertex.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum ItemName<'a> {
    /// Any name.
    Text(Cow<'a, str>),
    /// The name that spells this integer in decimal.
    Integer(i64),
}

impl<'a> From<&'a str> for ItemName<'a> {
    fn from(text: &'a str) -> Self {
        ItemName::Text(text.into())
    }
}

impl From<i64> for ItemName<'_> {
    fn from(integer: i64) -> Self {
        ItemName::Integer(integer)
    }
}

impl ItemName<'_> {
    #[inline]
    pub(crate) fn cell(&self) -> Cell<'_> {
        match self {
            ItemName::Text(text) => Cell::Text(text),
            ItemName::Integer(integer) => Cell::Numeral(*integer),
        }
    }

    pub(super) fn text(&self) -> Cow<'_, str> {
        match self {
            ItemName::Text(text) => Cow::Borrowed(text),
            ItemName::Integer(integer) => integer.to_string().into(),
        }
    }
}

/// A hyperedge or a vertex.
pub(crate) trait ItemId: Copy + Ord + Send + Sync {
    const KIND: ItemKind;

    fn name(self, oracle: &Oracle) -> Result<Cow<'_, str>>;

    fn id(self) -> u32;
}

impl ItemId for Hyperedge {
    const KIND: ItemKind = ItemKind::Edge;

    fn name(self, oracle: &Oracle) -> Result<Cow<'_, str>> {
        oracle.hyperedge_name(self)
    }

    fn id(self) -> u32 {
        self.0
    }
}

impl ItemId for Vertex {
    const KIND: ItemKind = ItemKind::Vertex;

    fn name(self, oracle: &Oracle) -> Result<Cow<'_, str>> {
        oracle.vertex_name(self)
    }

    fn id(self) -> u32 {
        self.0
    }
}
