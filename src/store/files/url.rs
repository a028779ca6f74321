//! Paths that are URLs, and what of them may be shown.

use std::fmt;
use std::path::{Path, PathBuf};

use crate::base::error::{Error, Result};
use crate::base::message::Message;

/// The kind of service that a URL's scheme stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Provider {
    Amazon,
    Google,
    Azure,
    Web,
}

/// An object or a folder at a service. It displays without its query, which may be a signature.
#[derive(Clone)]
pub(crate) struct Url {
    pub(super) provider: Provider,
    /// The scheme and the bucket or host, as in `s3://bucket`.
    pub(super) root: String,
    /// What follows the root's slash. In a bucket it is taken literally, but for slashes at its end. On the web it is
    /// sent as it is.
    pub(super) key: String,
    /// Empty, or from the question mark on.
    #[cfg_attr(not(feature = "cloud"), expect(dead_code, reason = "only a service reads it"))]
    pub(super) query: String,
}

/// A URL, cut where its secrets begin and end.
struct Parts<'a> {
    scheme: &'a str,
    /// What stands before an `@`, such as `user:password`.
    login: Option<&'a str>,
    host: &'a str,
    /// Empty, or from the first slash on.
    path: &'a str,
    query: &'a str,
}

impl Parts<'_> {
    fn of(path: &Path) -> Option<Parts<'_>> {
        let (scheme, rest) = path.to_str()?.split_once("://")?;
        // One letter is a drive.
        if scheme.len() < 2 || !scheme.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
            return None;
        }
        let on_web = provider(scheme).is_none_or(|provider| provider == Provider::Web);
        // A fragment is not for the server. In a bucket, `#` is a letter like any other.
        let rest = rest.split_once('#').filter(|_| on_web).map_or(rest, |(address, _fragment)| address);
        // In a bucket, a question mark is a wildcard unless a signature follows it.
        let query_start = rest.find('?').filter(|&at| on_web || is_signature(&rest[at..]));
        let (rest, query) = rest.split_at(query_start.unwrap_or(rest.len()));
        let first_slash = rest.find('/').unwrap_or(rest.len());
        // A password may hold slashes, and a bucket's name holds no colon.
        let has_password = !on_web && rest[..first_slash].contains(':');
        let login_end = if has_password { rest.find('@') } else { rest[..first_slash].rfind('@') };
        let login = login_end.map(|at| &rest[..at]);
        let rest = login_end.map_or(rest, |at| &rest[at + 1..]);
        let (host, path) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        Some(Parts { scheme, login, host, path, query })
    }

    /// The scheme and the host, with Azure's `container@` but with no other login.
    fn root(&self) -> String {
        match self.container() {
            Some(container) => format!("{}://{container}@{}", self.scheme, self.host),
            None => format!("{}://{}", self.scheme, self.host),
        }
    }

    fn container(&self) -> Option<&str> {
        self.login.filter(|login| provider(self.scheme) == Some(Provider::Azure) && !login.contains(':'))
    }
}

fn provider(scheme: &str) -> Option<Provider> {
    match scheme.to_ascii_lowercase().as_str() {
        "s3" | "s3a" => Some(Provider::Amazon),
        "gs" => Some(Provider::Google),
        "az" | "azure" | "abfs" | "abfss" => Some(Provider::Azure),
        "https" | "http" => Some(Provider::Web),
        _ => None,
    }
}

fn is_signature(query: &str) -> bool {
    let query = query.to_ascii_lowercase();
    ["sig=", "signature=", "credential=", "token="].iter().any(|name| query.contains(name))
}

/// Whether a path begins with a scheme, such as `s3://`.
pub(crate) fn is_url(path: &Path) -> bool {
    Parts::of(path).is_some()
}

/// A path as messages, logs and manifests may show it: a URL loses its login and its query.
pub(crate) fn shown(path: &Path) -> PathBuf {
    Parts::of(path).map_or_else(|| path.to_owned(), |parts| (parts.root() + parts.path).into())
}

/// The path of `name` within `folder`. A URL keeps its query at the end.
pub(crate) fn join(folder: &Path, name: &str) -> PathBuf {
    let Some(parts) = Parts::of(folder) else { return folder.join(name) };
    let login = parts.login.map(|login| format!("{login}@")).unwrap_or_default();
    let Parts { scheme, host, path, query, .. } = parts;
    format!("{scheme}://{login}{host}{}/{name}{query}", path.trim_end_matches('/')).into()
}

impl Url {
    /// The URL that `path` spells, or `None` for a local path.
    pub(crate) fn parse(path: &Path) -> Result<Option<Url>> {
        let Some(parts) = Parts::of(path) else { return Ok(None) };
        let refuse = |problem: &str| {
            Err(Error::Remote {
                location: shown(path).display().to_string(),
                is_missing: false,
                problem: problem.into(),
            })
        };
        let Some(provider) = provider(parts.scheme) else {
            return refuse(
                "this kind of URL is not known; use s3://, gs://, az://, https:// or a plain path",
            );
        };
        if parts.host.is_empty() {
            return refuse("it names no bucket or host");
        }
        if parts.login != parts.container() {
            return refuse("a URL may not hold a login; set the store's environment variables instead");
        }
        if provider != Provider::Web && !parts.query.is_empty() {
            return refuse(
                "only an https:// URL may be signed; set the store's environment variables instead",
            );
        }
        let path = parts.path.replace(std::path::MAIN_SEPARATOR, "/");
        let key = path.strip_prefix('/').unwrap_or(&path);
        let key = if provider == Provider::Web { key } else { key.trim_end_matches('/') }.to_owned();
        Ok(Some(Url { provider, root: parts.root(), key, query: parts.query.to_owned() }))
    }

    /// The URL of `name` within this folder.
    pub(crate) fn join(&self, name: &str) -> Url {
        let folder = self.key.trim_end_matches('/');
        let key = if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") };
        Url { key, ..self.clone() }
    }

    /// What messages call it.
    pub(crate) fn shown(&self) -> PathBuf {
        self.to_string().into()
    }

    /// Refuses a URL that can only be read.
    pub(crate) fn check_writable(&self) -> Result<()> {
        if self.provider == Provider::Web { Err(self.read_only()) } else { Ok(()) }
    }

    pub(super) fn read_only(&self) -> Error {
        self.error("a web address can only be read; write to s3://, gs://, az:// or a path")
    }

    pub(crate) fn error(&self, problem: impl Into<Message>) -> Error {
        Error::Remote { location: self.to_string(), is_missing: false, problem: problem.into() }
    }

    /// The error that nothing is here.
    #[cfg(feature = "build")]
    pub(super) fn missing(&self, problem: &str) -> Error {
        Error::Remote { location: self.to_string(), is_missing: true, problem: problem.into() }
    }
}

impl fmt::Display for Url {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let slash = if self.key.is_empty() { "" } else { "/" };
        write!(formatter, "{}{slash}{}", self.root, self.key)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_shown_holds_no_secret() {
        let cases = [
            ("https://host:8/a/b.csv?X-Amz-Signature=SECRET", "https://host:8/a/b.csv"),
            ("https://me:SECRET@host/a@b", "https://host/a@b"),
            ("ftp://SECRET@host?SECRET", "ftp://host"),
            ("s3://KEY:SEC/RET@bucket/a", "s3://bucket/a"),
            ("az://box/a?sv=1&sig=SECRET", "az://box/a"),
            ("abfss://box@account.dfs.core.windows.net/a", "abfss://box@account.dfs.core.windows.net/a"),
            ("s3://bucket/day=?/part=1/*.csv", "s3://bucket/day=?/part=1/*.csv"),
            ("folder/s3://what?sig=1", "folder/s3://what?sig=1"),
        ];
        for (given, expected) in cases {
            assert_eq!(shown(Path::new(given)).to_str(), Some(expected));
            let told = match Url::parse(Path::new(given)) {
                Ok(url) => url.map(|url| url.to_string()).unwrap_or_default(),
                Err(error) => error.to_string(),
            };
            assert!(!told.contains("RET"), "{told}");
        }
    }

    #[test]
    fn a_name_is_joined_before_the_query() {
        let joined = join(Path::new("https://host/oracle/?token=1#top"), "manifest.json");
        assert_eq!(joined.to_str(), Some("https://host/oracle/manifest.json?token=1"));
    }
}
