//! The hyperedges or vertices that a request is given: by name, as an Arrow array, or already looked up.

use std::borrow::Cow;
use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Int64Type;
use arrow_array::{Array, ArrayRef, LargeStringArray, StringArray, StringViewArray};
use arrow_buffer::ScalarBuffer;
use arrow_schema::DataType;
use serde::{Deserialize, Deserializer};

use super::kind::{ItemId, ItemKind, ItemName};
use crate::base::error::{Error, Result};
use crate::base::ids::{Hyperedge, Vertex};
use crate::base::message::{Message, message, option};
use crate::base::parallel;
use crate::oracle::Oracle;

/// A list of hyperedges or vertices. Which of the two its names mean is up to the request.
///
/// It is made from names, from integers (7 is the name `"7"`), from ids, or from an Arrow array, which is
/// not copied. A clone shares the list.
///
/// ```
/// use hyperdist::report::Ids;
///
/// assert_eq!(Ids::from(["p17", "p42"]).len(), 2);
/// assert_eq!(Ids::from(vec![3i64, 1, 4]).len(), 3);
/// assert_eq!(Ids::from("p17").len(), 1);
/// ```
#[derive(Clone, Debug)]
pub struct Ids(List);

#[derive(Clone, Debug)]
enum List {
    Strings(Arc<StringArray>),
    LargeStrings(Arc<LargeStringArray>),
    Views(Arc<StringViewArray>),
    Integers(ScalarBuffer<i64>),
    Found(ItemKind, Arc<[u32]>),
}

impl Ids {
    /// How many there are.
    #[inline]
    pub fn len(&self) -> usize {
        match &self.0 {
            List::Strings(names) => names.len(),
            List::LargeStrings(names) => names.len(),
            List::Views(names) => names.len(),
            List::Integers(names) => names.len(),
            List::Found(_, ids) => ids.len(),
        }
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The name at a position of the list.
    #[inline]
    pub(super) fn name<'a>(&'a self, oracle: &'a Oracle, position: usize) -> Result<ItemName<'a>> {
        let text = |name| Ok(ItemName::Text(Cow::Borrowed(name)));
        match &self.0 {
            List::Strings(names) => text(names.value(position)),
            List::LargeStrings(names) => text(names.value(position)),
            List::Views(names) => text(names.value(position)),
            List::Integers(names) => Ok(ItemName::Integer(names[position])),
            List::Found(kind, ids) => kind.name(oracle, ids[position]),
        }
    }

    /// The id at a position of the list.
    #[inline]
    pub(super) fn find(&self, oracle: &Oracle, kind: ItemKind, position: usize) -> Result<u32> {
        match &self.0 {
            List::Strings(names) => kind.find(oracle, names.value(position)),
            List::LargeStrings(names) => kind.find(oracle, names.value(position)),
            List::Views(names) => kind.find(oracle, names.value(position)),
            List::Integers(names) => kind.find_integer(oracle, names[position]),
            List::Found(given, _) if *given != kind => Err(Error::InvalidOption(message!(
                "the id of a {} was given for a {}; check {}",
                given.noun(),
                kind.noun(),
                option("kind")
            ))),
            List::Found(ItemKind::Edge, ids) => oracle.check_hyperedge(Hyperedge(ids[position])),
            List::Found(ItemKind::Vertex, ids) => oracle.check_vertex(Vertex(ids[position])),
        }
    }

    /// All ids, in order. Of several unknown names, the error has the first.
    pub(super) fn find_all(&self, oracle: &Oracle, kind: ItemKind) -> Result<Vec<u32>> {
        parallel::collect(self.len(), 1024, |position| self.find(oracle, kind, position).map(Some))
    }

    /// The id of a list that must have just one. `what` is its part in the request.
    pub(super) fn find_one(&self, oracle: &Oracle, kind: ItemKind, what: Message) -> Result<u32> {
        match self.len() {
            1 => self.find(oracle, kind, 0),
            given => Err(Error::InvalidOption(message!("{} must be one {}, not {given}", what, kind.noun()))),
        }
    }

    fn of_names<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> Ids {
        Ids(List::LargeStrings(LargeStringArray::from_iter_values(names).into()))
    }

    fn of_items<Id: ItemId>(ids: Vec<Id>) -> Ids {
        Ids(List::Found(Id::KIND, ids.into_iter().map(ItemId::id).collect()))
    }
}

impl Default for Ids {
    fn default() -> Ids {
        Ids::from(Vec::<i64>::new())
    }
}

impl From<&str> for Ids {
    fn from(name: &str) -> Ids {
        Ids::of_names([name])
    }
}

impl From<String> for Ids {
    fn from(name: String) -> Ids {
        Ids::of_names([name])
    }
}

impl<const N: usize> From<[&str; N]> for Ids {
    fn from(names: [&str; N]) -> Ids {
        Ids::of_names(names)
    }
}

impl From<Vec<&str>> for Ids {
    fn from(names: Vec<&str>) -> Ids {
        Ids::of_names(names)
    }
}

impl From<Vec<String>> for Ids {
    fn from(names: Vec<String>) -> Ids {
        Ids::of_names(names)
    }
}

impl From<Vec<i64>> for Ids {
    fn from(names: Vec<i64>) -> Ids {
        Ids(List::Integers(names.into()))
    }
}

impl From<Vec<Hyperedge>> for Ids {
    fn from(ids: Vec<Hyperedge>) -> Ids {
        Ids::of_items(ids)
    }
}

impl From<Vec<Vertex>> for Ids {
    fn from(ids: Vec<Vertex>) -> Ids {
        Ids::of_items(ids)
    }
}

impl TryFrom<ArrayRef> for Ids {
    type Error = Error;

    /// Takes strings of any layout, or 64-bit integers, without nulls.
    fn try_from(array: ArrayRef) -> Result<Ids> {
        if let Some(position) = array.nulls().and_then(|nulls| nulls.iter().position(|valid| !valid)) {
            return Err(Error::InvalidData(message!("the id at position {position} is missing")));
        }
        Ok(Ids(match array.data_type() {
            DataType::Utf8 => List::Strings(array.as_string().clone().into()),
            DataType::LargeUtf8 => List::LargeStrings(array.as_string().clone().into()),
            DataType::Utf8View => List::Views(array.as_string_view().clone().into()),
            DataType::Int64 => List::Integers(array.as_primitive::<Int64Type>().values().clone()),
            _ if array.is_empty() => return Ok(Ids::default()),
            other => {
                return Err(Error::InvalidData(message!(
                    "ids must be strings or 64-bit integers, not {other}"
                )));
            }
        }))
    }
}

impl<'de> Deserialize<'de> for Ids {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Ids, D::Error> {
        #[derive(Deserialize)]
        #[serde(untagged)]
        enum One {
            Integer(i64),
            Text(String),
        }
        #[derive(Deserialize)]
        #[serde(untagged, expecting = "expected a string, an integer, or a list of them")]
        enum Any {
            One(One),
            Many(Vec<One>),
        }
        let text = |name| match name {
            One::Integer(integer) => integer.to_string(),
            One::Text(text) => text,
        };
        Ok(match Any::deserialize(from)? {
            Any::One(name) => text(name).into(),
            Any::Many(names) => names.into_iter().map(text).collect::<Vec<_>>().into(),
        })
    }
}
