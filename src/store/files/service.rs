//! What an object store is asked to do. Each call retries within a bound, and its error names the object.

use std::ops::Range;

use bytes::Bytes;

use super::url::Url;
use crate::base::error::Result;

/// What tells one state of an object from another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Version {
    pub(super) len: u64,
    /// An entity tag, or else the time of the last change.
    pub(super) tag: String,
    /// The store's own number for this state, which some need for a conditional write.
    pub(super) generation: Option<String>,
}

impl Version {
    /// Listings and responses quote the same tag differently.
    pub(super) fn plain_tag(&self) -> &str {
        self.tag.trim_start_matches("W/").trim_matches('"')
    }

    pub(super) fn matches(&self, other: &Version) -> bool {
        self.len == other.len && self.plain_tag() == other.plain_tag()
    }
}

/// An object's version, with the bytes that were asked for.
pub(crate) struct Fetched {
    pub(crate) version: Version,
    pub(crate) bytes: Bytes,
}

/// One name in a folder.
#[cfg_attr(not(feature = "build"), expect(dead_code, reason = "only a build lists folders"))]
pub(crate) struct Listed {
    pub(crate) name: String,
    /// A folder has none.
    pub(crate) version: Option<Version>,
}

/// When a write may take place.
#[derive(Clone)]
#[cfg_attr(not(feature = "build"), expect(dead_code, reason = "only a build writes on a condition"))]
pub(crate) enum Condition {
    Always,
    IfAbsent,
    IfStill(
        #[cfg_attr(
            all(feature = "build", not(feature = "cloud")),
            expect(dead_code, reason = "only a service reads it")
        )]
        Version,
    ),
}

/// An object store or a web server.
pub(crate) trait Service: Send + Sync {
    /// An object's version, if it exists. A server that cannot send ranges sends all of its bytes with it.
    fn stat(&self, url: &Url) -> Result<Option<Fetched>>;

    /// A range of an object that is not empty, or all of it. `None` if there is no such object.
    fn read(&self, url: &Url, range: Option<Range<u64>>) -> Result<Option<Fetched>>;

    /// What lies directly in a folder, over all pages, in any order.
    #[cfg_attr(not(feature = "build"), expect(dead_code, reason = "only a build lists folders"))]
    fn list(&self, folder: &Url) -> Result<Vec<Listed>>;

    /// Writes a whole object, and returns whether the condition held at the last try. After an error the write may
    /// have taken place, or may still.
    fn put(&self, url: &Url, bytes: Bytes, condition: Condition) -> Result<bool>;

    /// Starts an object that is too large for one request.
    fn put_in_parts(&self, url: &Url) -> Result<Box<dyn Parts>>;

    /// Removes objects of one bucket. Those that are gone already are no error.
    fn delete(&self, urls: &[Url]) -> Result<()>;
}

/// An object that is being written in parts. Dropped before it is complete, it is abandoned.
pub(crate) trait Parts: Send {
    fn put(&mut self, part: Bytes) -> Result<()>;

    fn complete(self: Box<Self>) -> Result<()>;
}
