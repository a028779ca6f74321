//! Ids: a name is looked up once, and queries take what it resolves to.

/// A hyperedge of one oracle, from [`Oracle::hyperedge`](crate::Oracle::hyperedge).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Hyperedge(pub(crate) u32);

/// A vertex of one oracle, from [`Oracle::vertex`](crate::Oracle::vertex).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(pub(crate) u32);

impl Hyperedge {
    /// Its number in the oracle's tables, counted from 0 without gaps.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Vertex {
    /// Its number in the oracle's tables, counted from 0 without gaps.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The two ends of a query. Calls that take a pair also take a tuple of ids.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Pair {
    /// The fewest steps between s-adjacent hyperedges.
    Edges(Hyperedge, Hyperedge),
    /// 0 for one vertex, else 1 + the least distance from a hyperedge of one to a hyperedge of the other.
    Vertices(Vertex, Vertex),
    /// The least distance from a hyperedge of the vertex to the hyperedge.
    VertexEdge(Vertex, Hyperedge),
}

impl From<(Hyperedge, Hyperedge)> for Pair {
    fn from((source, target): (Hyperedge, Hyperedge)) -> Self {
        Pair::Edges(source, target)
    }
}

impl From<(Vertex, Vertex)> for Pair {
    fn from((source, target): (Vertex, Vertex)) -> Self {
        Pair::Vertices(source, target)
    }
}

impl From<(Vertex, Hyperedge)> for Pair {
    fn from((source, target): (Vertex, Hyperedge)) -> Self {
        Pair::VertexEdge(source, target)
    }
}

/// What the input used to name its hyperedges, or its vertices. Names are stored and looked up as text either way.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum NameType {
    /// Any text.
    #[default]
    Text,
    /// Signed 64-bit integers, spelt in decimal. Positions are integers too.
    Integer,
}
