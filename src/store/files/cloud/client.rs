//! The requests to one bucket.

use std::collections::HashSet;
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use futures_util::StreamExt;
use object_store::list::{PaginatedListOptions, PaginatedListResult};
use object_store::multipart::PartId;
use object_store::path::{Path as Key, PathPart};
use object_store::{GetOptions, ObjectMeta, PutMode, UpdateVersion};

use super::credentials::{self, Bucket};
use super::problem::{Problem, ProblemKind};
use super::replies::unpadded;
use super::retry::Retry;
use crate::base::error::Result;
use crate::store::files::service::{Condition, Fetched, Listed, Parts, Service, Version};
use crate::store::files::url::Url;

#[derive(Clone)]
pub(super) struct BucketClient {
    bucket: Arc<dyn Bucket>,
    retry: Retry,
}

impl BucketClient {
    pub(super) fn new(url: &Url, retry: Retry) -> Result<BucketClient> {
        Ok(BucketClient { bucket: credentials::bucket_at(url)?, retry })
    }

    fn get(&self, url: &Url, options: GetOptions) -> Result<Option<Fetched>> {
        let key = key(url)?;
        let outcome = self.retry.repeat(&|| {
            let (bucket, key, options) = (self.bucket.clone(), key.clone(), options.clone());
            Box::pin(async move {
                let has_body = !options.head;
                let found = bucket.get_opts(&key, options).await?;
                let version = version(&found.meta);
                let bytes = if has_body { found.bytes().await? } else { Bytes::new() };
                Ok(Fetched { version, bytes })
            })
        });
        match outcome {
            Err(Problem { kind: ProblemKind::NoObject | ProblemKind::PastEnd, .. }) => Ok(None),
            outcome => outcome.map(Some).map_err(Problem::with("read", url)),
        }
    }

    fn page(&self, prefix: &str, page_token: Option<String>) -> Result<PaginatedListResult, Problem> {
        let prefix = Some(prefix.to_owned()).filter(|prefix| !prefix.is_empty());
        let options = PaginatedListOptions { delimiter: Some("/".into()), page_token, ..Default::default() };
        self.retry.repeat(&|| {
            let (bucket, prefix, options) = (self.bucket.clone(), prefix.clone(), options.clone());
            Box::pin(async move { Ok(bucket.list_paginated(prefix.as_deref(), options).await?) })
        })
    }

    /// What lies directly under `prefix`, which is empty or ends with a slash.
    fn list_prefix(&self, prefix: &str) -> Result<Vec<Listed>, Problem> {
        let name = |key: &Key| unpadded(key.as_ref()).get(prefix.len()..).unwrap_or_default().to_owned();
        let mut listed = Vec::new();
        let mut folders = HashSet::new();
        let mut page_token = None;
        loop {
            let page = self.page(prefix, page_token)?;
            for object in &page.result.objects {
                listed.push(Listed { name: name(&object.location), version: Some(version(object)) });
            }
            folders.extend(page.result.common_prefixes.iter().map(|key| name(key).replace('/', "")));
            page_token = page.page_token.filter(|token| !token.is_empty());
            if page_token.is_none() {
                break;
            }
        }
        // Tools mark a folder with an empty object of its name, with a slash or without.
        listed.retain(|object| {
            let is_empty = object.version.as_ref().is_some_and(|version| version.len == 0);
            let is_mark = object.name.is_empty() || (is_empty && folders.contains(&object.name));
            !is_mark
        });
        // As on a disk, `data//a.csv` lies in `data`.
        if folders.remove("") {
            let inner = self.list_prefix(&format!("{prefix}/"))?;
            listed.extend(inner.into_iter().map(|one| Listed { name: format!("/{}", one.name), ..one }));
        }
        listed.extend(folders.into_iter().map(|name| Listed { name, version: None }));
        Ok(listed)
    }
}

impl Service for BucketClient {
    fn stat(&self, url: &Url) -> Result<Option<Fetched>> {
        self.get(url, GetOptions::new().with_head(true))
    }

    fn read(&self, url: &Url, range: Option<Range<u64>>) -> Result<Option<Fetched>> {
        self.get(url, GetOptions::new().with_range(range))
    }

    fn list(&self, folder: &Url) -> Result<Vec<Listed>> {
        let prefix = if folder.key.is_empty() { String::new() } else { format!("{}/", folder.key) };
        self.list_prefix(&prefix).map_err(Problem::with("list", folder))
    }

    fn put(&self, url: &Url, bytes: Bytes, condition: Condition) -> Result<bool> {
        let key = key(url)?;
        let mode = match condition {
            Condition::Always => PutMode::Overwrite,
            Condition::IfAbsent => PutMode::Create,
            Condition::IfStill(old) => {
                PutMode::Update(UpdateVersion { e_tag: Some(old.tag), version: old.generation })
            }
        };
        let outcome = self.retry.repeat(&|| {
            let (bucket, key, bytes, mode) = (self.bucket.clone(), key.clone(), bytes.clone(), mode.clone());
            Box::pin(async move { Ok(bucket.put_opts(&key, bytes.into(), mode.into()).await?) })
        });
        match outcome {
            Err(Problem { kind: ProblemKind::ConditionFailed | ProblemKind::NoObject, .. })
                if mode != PutMode::Overwrite =>
            {
                Ok(false)
            }
            outcome => outcome.map(|_| true).map_err(Problem::with("write", url)),
        }
    }

    fn put_in_parts(&self, url: &Url) -> Result<Box<dyn Parts>> {
        let target = Target { bucket: self.bucket.clone(), key: key(url)? };
        let id = self.retry.repeat(&|| {
            let Target { bucket, key } = target.clone();
            Box::pin(async move { Ok(bucket.create_multipart(&key).await?) })
        });
        let id = id.map_err(Problem::with("write", url))?;
        let (client, url) = (self.clone(), url.clone());
        Ok(Box::new(Multipart { client, url, target, id, parts: Vec::new(), len: 0, is_complete: false }))
    }

    fn delete(&self, urls: &[Url]) -> Result<()> {
        let Some(first) = urls.first() else { return Ok(()) };
        let keys: Vec<Key> = urls.iter().map(key).collect::<Result<_>>()?;
        let outcome = self.retry.repeat(&|| {
            let keys = futures_util::stream::iter(keys.clone()).map(Ok).boxed();
            let mut outcomes = self.bucket.delete_stream(keys);
            Box::pin(async move {
                while let Some(outcome) = outcomes.next().await {
                    match outcome {
                        Ok(_) | Err(object_store::Error::NotFound { .. }) => {}
                        Err(error) => return Err(error.into()),
                    }
                }
                Ok(())
            })
        });
        outcome.map_err(Problem::with("remove", first))
    }
}

#[derive(Clone)]
struct Target {
    bucket: Arc<dyn Bucket>,
    key: Key,
}

struct Multipart {
    client: BucketClient,
    url: Url,
    target: Target,
    id: String,
    parts: Vec<PartId>,
    len: u64,
    is_complete: bool,
}

impl Multipart {
    fn stored_version(&self) -> Option<Version> {
        Some(self.client.stat(&self.url).ok()??.version)
    }
}

impl Parts for Multipart {
    fn put(&mut self, part: Bytes) -> Result<()> {
        let number = self.parts.len();
        let stored = self.client.retry.repeat(&|| {
            let (Target { bucket, key }, id, part) = (self.target.clone(), self.id.clone(), part.clone());
            Box::pin(async move { Ok(bucket.put_part(&key, &id, number, part.into()).await?) })
        });
        self.parts.push(stored.map_err(Problem::with("write", &self.url))?);
        self.len += part.len() as u64;
        Ok(())
    }

    fn complete(mut self: Box<Self>) -> Result<()> {
        let before = self.stored_version();
        let outcome = self.client.retry.repeat(&|| {
            let (Target { bucket, key }, id, parts) =
                (self.target.clone(), self.id.clone(), self.parts.clone());
            Box::pin(async move { Ok(bucket.complete_multipart(&key, &id, parts).await?) })
        });
        // If the answer to the first try was lost, the second finds no upload left to complete.
        let has_appeared =
            || self.stored_version().is_some_and(|now| now.len == self.len && Some(now) != before);
        match outcome {
            Err(problem) if !has_appeared() => return Err(Problem::with("write", &self.url)(problem)),
            _ => self.is_complete = true,
        }
        Ok(())
    }
}

impl Drop for Multipart {
    /// Parts that are left behind are invisible, but are paid for.
    fn drop(&mut self) {
        if !self.is_complete {
            let (Target { bucket, key }, id) = (self.target.clone(), self.id.clone());
            let abort = async move { Ok(bucket.abort_multipart(&key, &id).await?) };
            let _ = self.client.retry.once(Box::pin(abort));
        }
    }
}

/// It is put together part by part, since `Key::parse` refuses `//`.
fn key(url: &Url) -> Result<Key> {
    let join = |key: Key, part| Some(key.join(PathPart::parse(part).ok()?));
    let key = url.key.split('/').try_fold(Key::default(), join);
    key.filter(|key| key.as_ref() == url.key).ok_or_else(|| {
        url.error("its key starts with a slash, has a part . or .., or holds a control character; rename it")
    })
}

fn version(object: &ObjectMeta) -> Version {
    let tag = object.e_tag.clone().unwrap_or_else(|| object.last_modified.timestamp().to_string());
    Version { len: object.size, tag, generation: object.version.clone() }
}
