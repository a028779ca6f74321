//! Where bytes lie: in a local file, in memory, or at a URL.
//!
//! Everything here is synchronous, and takes a [`Path`](std::path::Path) that may be a URL such as
//! `s3://bucket/key`. An [`Object`] is read by ranges, a [`Writer`] is written from start to end, and `listing`
//! finds the objects in a folder. Behind a URL stands a `Service`, which only the feature `cloud` provides.

mod at_once;
#[cfg(feature = "build")]
mod eager_file;
mod either;
mod local;
mod object;
mod service;
mod upload;
mod url;

#[cfg(feature = "cloud")]
mod cloud;
#[cfg(feature = "build")]
mod listing;
#[cfg(not(feature = "cloud"))]
mod no_cloud;
#[cfg(feature = "build")]
mod stream;

pub(crate) use at_once::at_once;
pub(crate) use either::{create_folder, exists, remove, start_of};
#[cfg(feature = "build")]
pub(crate) use listing::{Entry, entry, glob, is_glob, list};
pub(crate) use object::Object;
pub(crate) use upload::{Upload, failure};
pub(crate) use url::{Url, is_url, join, shown};
#[cfg(feature = "build")]
pub(crate) use {eager_file::EagerFile, service::Condition, upload::Writer};
