//! The requests to one web server. An address is sent as it was given, and its query is the only credential.

use std::ops::Range;
use std::time::Duration;

use bytes::Bytes;
use reqwest::header::{CONTENT_RANGE, ETAG, HeaderMap, LAST_MODIFIED, RANGE};
use reqwest::{RequestBuilder, StatusCode};

use super::problem::{Problem, ProblemKind};
use super::retry::Retry;
use crate::base::error::Result;
use crate::store::files::service::{Condition, Fetched, Listed, Parts, Service, Version};
use crate::store::files::url::Url;

/// For how long a server may be silent. A whole file may take any time.
const SILENCE: Duration = Duration::from_secs(30);

pub(super) struct WebClient {
    http: reqwest::Client,
    retry: Retry,
}

/// What a server has sent.
enum Reply {
    Whole(Fetched),
    Part(Range<u64>, Fetched),
    /// A part of a file whose length the server does not know.
    PartOfUnknown,
    PastEnd,
    NoFile,
}

impl WebClient {
    pub(super) fn new(url: &Url, retry: Retry) -> Result<WebClient> {
        let builder = reqwest::Client::builder()
            .user_agent(concat!("hyperdist/", env!("CARGO_PKG_VERSION")))
            .https_only(url.root.to_ascii_lowercase().starts_with("https:"))
            // After a redirect it would tell the query to another host.
            .referer(false)
            .read_timeout(SILENCE);
        let http = builder.build().map_err(Problem::from).map_err(Problem::with("read", url))?;
        Ok(WebClient { http, retry })
    }

    fn get(&self, url: &Url, range: Option<&Range<u64>>) -> Result<Reply> {
        let reply = self.retry.repeat(&|| {
            let request = self.http.get(format!("{url}{}", url.query));
            Box::pin(send(match range {
                Some(range) => request.header(RANGE, format!("bytes={}-{}", range.start, range.end - 1)),
                None => request,
            }))
        });
        reply.map_err(Problem::with("read", url))
    }
}

async fn send(request: RequestBuilder) -> Result<Reply, Problem> {
    let response = request.send().await?;
    let status = response.status();
    if status != StatusCode::OK && status != StatusCode::PARTIAL_CONTENT {
        let problem = Problem::answered(status, None);
        return match problem.kind {
            ProblemKind::NoObject => Ok(Reply::NoFile),
            ProblemKind::PastEnd => Ok(Reply::PastEnd),
            _ => Err(problem),
        };
    }
    let headers = response.headers().clone();
    let tag = headers.get(ETAG).or(headers.get(LAST_MODIFIED));
    let tag = tag.map(|tag| String::from_utf8_lossy(tag.as_bytes()).into_owned()).unwrap_or_default();
    let version = |len| Version { len, tag, generation: None };
    let bytes = response.bytes().await?;
    if status == StatusCode::OK {
        return Ok(Reply::Whole(Fetched { version: version(bytes.len() as u64), bytes }));
    }
    let Some((start, len)) = start_and_file_len(&headers) else { return Ok(Reply::PartOfUnknown) };
    let range = start..start.saturating_add(bytes.len() as u64);
    Ok(Reply::Part(range, Fetched { version: version(len), bytes }))
}

/// `Content-Range: bytes 10-19/300` gives 10 and 300.
fn start_and_file_len(headers: &HeaderMap) -> Option<(u64, u64)> {
    let text = headers.get(CONTENT_RANGE)?.to_str().ok()?;
    let (range, len) = text.strip_prefix("bytes ")?.split_once('/')?;
    Some((range.split_once('-')?.0.parse().ok()?, len.parse().ok()?))
}

impl Service for WebClient {
    /// A URL that is signed for GET refuses HEAD, so this asks for one byte.
    fn stat(&self, url: &Url) -> Result<Option<Fetched>> {
        match self.get(url, Some(&(0..1)))? {
            Reply::Whole(fetched) => Ok(Some(fetched)),
            Reply::Part(_, fetched) => Ok(Some(Fetched { bytes: Bytes::new(), ..fetched })),
            Reply::PartOfUnknown | Reply::PastEnd => self.read(url, None),
            Reply::NoFile => Ok(None),
        }
    }

    fn read(&self, url: &Url, range: Option<Range<u64>>) -> Result<Option<Fetched>> {
        match (self.get(url, range.as_ref())?, range) {
            (Reply::NoFile | Reply::PastEnd, _) => Ok(None),
            (Reply::Whole(fetched), None) => Ok(Some(fetched)),
            (Reply::Part(sent, fetched), Some(asked))
                if sent == (asked.start..asked.end.min(fetched.version.len)) =>
            {
                Ok(Some(fetched))
            }
            _ => Err(url.error("the server sends no ranges, or not those asked for; download it first")),
        }
    }

    fn list(&self, folder: &Url) -> Result<Vec<Listed>> {
        Err(folder.error("a web server's folders cannot be listed; name each file"))
    }

    fn put(&self, url: &Url, _: Bytes, _: Condition) -> Result<bool> {
        Err(url.read_only())
    }

    fn put_in_parts(&self, url: &Url) -> Result<Box<dyn Parts>> {
        Err(url.read_only())
    }

    fn delete(&self, urls: &[Url]) -> Result<()> {
        urls.first().map_or(Ok(()), |url| Err(url.read_only()))
    }
}
