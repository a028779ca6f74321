//! The requests to one bucket or web server.
//!
//! `object_store` repeats a request that is throttled, fails at the server or cannot connect. One whose
//! connection breaks midway is repeated here. Both stop once the request has failed for as long as the user allows.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bytes::Bytes;
use futures_util::future::BoxFuture;
use futures_util::{FutureExt, StreamExt};
use object_store::list::{PaginatedListOptions, PaginatedListResult};
use object_store::multipart::PartId;
use object_store::path::Path as Key;
use object_store::{
    BackoffConfig, Error as Failure, GetOptions, ObjectMeta, ObjectStore, PutMode, RetryConfig, UpdateVersion,
};

use super::credentials::{self, Bucket};
use super::problem;
use super::runtime::Runtime;
use crate::error::{Error, Result};
use crate::storage::service::{Condition, Fetched, Listed, Parts, Service, Version};
use crate::storage::url::{Provider, Url};

const PATIENCE_VARIABLE: &str = "HYPERDIST_RETRY_SECONDS";
const USUAL_PATIENCE: Duration = Duration::from_secs(30);
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

/// One try of a request.
type Try<T> = BoxFuture<'static, Result<T, Failure>>;

#[derive(Clone)]
pub(super) struct Client {
    runtime: Runtime,
    store: Arc<dyn ObjectStore>,
    /// The same store, unless it is a web server.
    bucket: Option<Arc<dyn Bucket>>,
    /// For how long a request is repeated.
    patience: Duration,
}

impl Client {
    pub(super) fn new(url: &Url, runtime: Runtime) -> Result<Client> {
        // TLS needs one provider for the process. If the program has chosen another, that one stays.
        #[allow(
            deprecated,
            reason = "ring has no post-quantum key exchange, but aws-lc takes minutes to compile"
        )]
        let _ = rustls::crypto::ring::default_provider().install_default();
        let patience = patience()?;
        let backoff = BackoffConfig { init_backoff: FIRST_PAUSE, max_backoff: LONGEST_PAUSE, base: 3.0 };
        let retry = RetryConfig { backoff, max_retries: usize::MAX, retry_timeout: patience };
        let bucket = match url.provider {
            Provider::Amazon => credentials::amazon(url, retry)?,
            Provider::Google => credentials::google(url, retry)?,
            Provider::Azure => credentials::azure(url, retry)?,
            Provider::Web => {
                return Ok(Client { runtime, store: credentials::web(url, retry)?, bucket: None, patience });
            }
        };
        Ok(Client { runtime, store: bucket.clone(), bucket: Some(bucket), patience })
    }

    /// Tries `request` until it succeeds, fails for good, or has taken too long.
    fn repeat<T: Send + 'static>(&self, request: &dyn Fn() -> Try<T>) -> Result<T, Failure> {
        let start = Instant::now();
        let mut pause = FIRST_PAUSE;
        loop {
            let panicked =
                || Failure::Generic { store: "", source: "the request hit a bug; please report it".into() };
            match self.runtime.wait_for(request()).ok_or_else(panicked)? {
                Err(failure) if problem::is_cut_short(&failure) && start.elapsed() < self.patience => {
                    tracing::debug!("repeating a request: {}", problem::describe(&failure));
                    std::thread::sleep(pause);
                    pause = (pause * 2).min(LONGEST_PAUSE);
                }
                outcome => return outcome,
            }
        }
    }

    fn get(&self, key: &Key, options: GetOptions) -> Result<Option<Fetched>, Failure> {
        let outcome = self.repeat(&|| {
            let (store, key, options) = (self.store.clone(), key.clone(), options.clone());
            Box::pin(async move {
                let has_body = !options.head;
                let found = store.get_opts(&key, options).await?;
                let version = version(&found.meta);
                let bytes = if has_body { found.bytes().await? } else { Bytes::new() };
                Ok(Fetched { version, bytes })
            })
        });
        match outcome {
            Err(failure @ Failure::NotFound { .. }) if !lacks_bucket(&failure) => Ok(None),
            outcome => outcome.map(Some),
        }
    }

    /// A URL that is signed for GET refuses HEAD, so this asks for one byte.
    fn stat_on_web(&self, key: &Key) -> Result<Option<Fetched>, Failure> {
        match self.get(key, GetOptions::new().with_range(Some(0..1))) {
            Ok(found) => Ok(found.map(|found| Fetched { bytes: Bytes::new(), ..found })),
            Err(failure) if matches!(failure, Failure::NotSupported { .. }) || is_past_end(&failure) => {
                self.get(key, GetOptions::new())
            }
            Err(failure) => Err(failure),
        }
    }

    fn bucket(&self, url: &Url) -> Result<Arc<dyn Bucket>> {
        self.bucket
            .clone()
            .ok_or_else(|| url.error("a web server's folders cannot be listed; name each file"))
    }

    fn page(&self, folder: &Url, page_token: Option<String>) -> Result<PaginatedListResult> {
        let bucket = self.bucket(folder)?;
        let prefix = Some(format!("{}/", folder.key)).filter(|_| !folder.key.is_empty());
        let options = PaginatedListOptions { delimiter: Some("/".into()), page_token, ..Default::default() };
        let page = self.repeat(&|| {
            let (bucket, prefix, options) = (bucket.clone(), prefix.clone(), options.clone());
            Box::pin(async move { bucket.list_paginated(prefix.as_deref(), options).await })
        });
        page.map_err(failed("list", folder))
    }
}

impl Service for Client {
    fn stat(&self, url: &Url) -> Result<Option<Fetched>> {
        let found = match self.bucket {
            Some(_) => self.get(&key(url)?, GetOptions::new().with_head(true)),
            None => self.stat_on_web(&key(url)?),
        };
        found.map_err(failed("read", url))
    }

    fn read(&self, url: &Url, range: Option<Range<u64>>) -> Result<Option<Fetched>> {
        match self.get(&key(url)?, GetOptions::new().with_range(range)) {
            Err(failure) if is_past_end(&failure) => Ok(None),
            Err(Failure::NotSupported { .. }) => {
                Err(url.error("the server sends no ranges; download it first"))
            }
            outcome => outcome.map_err(failed("read", url)),
        }
    }

    fn list(&self, folder: &Url) -> Result<Vec<Listed>> {
        let own_key = key(folder)?;
        let name = |key: &Key| key.filename().unwrap_or_default().to_owned();
        let mut listed = Vec::new();
        let mut page_token = None;
        loop {
            let page = self.page(folder, page_token)?;
            // Some tools mark a folder with an empty object of its name and a slash.
            for object in page.result.objects.iter().filter(|object| object.location != own_key) {
                listed.push(Listed { name: name(&object.location), version: Some(version(object)) });
            }
            for prefix in &page.result.common_prefixes {
                listed.push(Listed { name: name(prefix), version: None });
            }
            page_token = page.page_token.filter(|token| !token.is_empty());
            if page_token.is_none() {
                return Ok(listed);
            }
        }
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
        let outcome = self.repeat(&|| {
            let (store, key, bytes, mode) = (self.store.clone(), key.clone(), bytes.clone(), mode.clone());
            Box::pin(async move { store.put_opts(&key, bytes.into(), mode.into()).await })
        });
        match outcome {
            Err(Failure::AlreadyExists { .. } | Failure::Precondition { .. })
                if mode != PutMode::Overwrite =>
            {
                Ok(false)
            }
            outcome => outcome.map(|_| true).map_err(failed("write", url)),
        }
    }

    fn put_in_parts(&self, url: &Url) -> Result<Box<dyn Parts>> {
        let target = Target { bucket: self.bucket(url)?, key: key(url)? };
        let id = self.repeat(&|| {
            let Target { bucket, key } = target.clone();
            Box::pin(async move { bucket.create_multipart(&key).await })
        });
        let id = id.map_err(failed("write", url))?;
        let (client, url) = (self.clone(), url.clone());
        Ok(Box::new(Multipart { client, url, target, id, parts: Vec::new(), len: 0, is_complete: false }))
    }

    fn delete(&self, urls: &[Url]) -> Result<()> {
        let Some(first) = urls.first() else { return Ok(()) };
        let keys: Vec<Key> = urls.iter().map(key).collect::<Result<_>>()?;
        let outcome =
            self.repeat(&|| {
                let keys = futures_util::stream::iter(keys.clone()).map(Ok).boxed();
                let outcomes = self.store.delete_stream(keys).collect::<Vec<_>>();
                let is_real = |failure: &Failure| !matches!(failure, Failure::NotFound { .. });
                Box::pin(outcomes.map(move |all| {
                    all.into_iter().filter_map(Result::err).find(is_real).map_or(Ok(()), Err)
                }))
            });
        outcome.map_err(failed("remove", first))
    }
}

#[derive(Clone)]
struct Target {
    bucket: Arc<dyn Bucket>,
    key: Key,
}

struct Multipart {
    client: Client,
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
        let stored = self.client.repeat(&|| {
            let (Target { bucket, key }, id, part) = (self.target.clone(), self.id.clone(), part.clone());
            Box::pin(async move { bucket.put_part(&key, &id, number, part.into()).await })
        });
        self.parts.push(stored.map_err(failed("write", &self.url))?);
        self.len += part.len() as u64;
        Ok(())
    }

    fn complete(mut self: Box<Self>) -> Result<()> {
        let before = self.stored_version();
        let outcome = self.client.repeat(&|| {
            let (Target { bucket, key }, id, parts) =
                (self.target.clone(), self.id.clone(), self.parts.clone());
            Box::pin(async move { bucket.complete_multipart(&key, &id, parts).await })
        });
        // If the answer to the first try was lost, the second finds no upload left to complete.
        let has_appeared =
            || self.stored_version().is_some_and(|now| now.len == self.len && Some(now) != before);
        match outcome {
            Err(failure) if !has_appeared() => return Err(failed("write", &self.url)(failure)),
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
            self.client.runtime.wait_for(async move { bucket.abort_multipart(&key, &id).await });
        }
    }
}

fn patience() -> Result<Duration> {
    let Some(text) = std::env::var_os(PATIENCE_VARIABLE) else { return Ok(USUAL_PATIENCE) };
    let seconds = text.to_str().and_then(|text| text.parse().ok());
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or_else(|| {
        Error::InvalidOption(format!("{PATIENCE_VARIABLE} must be a number of seconds, not {text:?}"))
    })
}

fn key(url: &Url) -> Result<Key> {
    let key = if url.provider == Provider::Web { Key::from_url_path(&url.key) } else { Key::parse(&url.key) };
    key.map_err(|_| url.error("a part of its path is empty, is only dots, or holds a control character"))
}

fn version(object: &ObjectMeta) -> Version {
    let tag = object.e_tag.clone().unwrap_or_else(|| object.last_modified.timestamp().to_string());
    Version { len: object.size, tag, generation: object.version.clone() }
}

fn is_past_end(failure: &Failure) -> bool {
    problem::status(failure).is_some_and(|status| status.starts_with("416"))
}

fn lacks_bucket(failure: &Failure) -> bool {
    problem::code(failure).is_some_and(|code| code == "NoSuchBucket" || code == "ContainerNotFound")
}

fn failed(action: &'static str, url: &Url) -> impl FnOnce(Failure) -> Error + use<> {
    let url = url.clone();
    move |failure| url.error(format!("cannot {action} it: {}", problem::describe(&failure)))
}
