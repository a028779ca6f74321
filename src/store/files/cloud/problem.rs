//! What a failed request means, in words that hold no credentials.
//!
//! The errors of `object_store` quote the request's URL, which may be signed, and the server's answer, which may
//! quote the key and the token. So only a status, an error code or the innermost cause is passed on.

use std::error::Error as StdError;

use object_store::Error as StoreError;
use object_store::client::{HttpError, HttpErrorKind};
use reqwest::StatusCode;

use crate::base::error::Error;
use crate::store::files::url::Url;

/// Why one try of a request failed.
#[derive(Debug)]
pub(super) struct Problem {
    pub(super) kind: ProblemKind,
    /// The cause, and what to do about it.
    pub(super) text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ProblemKind {
    NoObject,
    /// The range starts after the object's last byte.
    PastEnd,
    /// The store has tested the condition of a write, and it did not hold.
    ConditionFailed,
    /// Another try may succeed. A write may have taken place, or may still.
    Temporary,
    Permanent,
}

impl Problem {
    pub(super) fn permanent(text: impl Into<String>) -> Problem {
        Problem { kind: ProblemKind::Permanent, text: text.into() }
    }

    /// The server's refusal. `code` is that in its XML, such as `NoSuchBucket`.
    pub(super) fn answered(status: StatusCode, code: Option<&str>) -> Problem {
        let kind = match (status.as_u16(), code) {
            (404, Some("NoSuchBucket" | "ContainerNotFound")) => ProblemKind::Permanent,
            (404, _) => ProblemKind::NoObject,
            (416, _) => ProblemKind::PastEnd,
            (304 | 412, _) | (409, Some("BlobAlreadyExists")) => ProblemKind::ConditionFailed,
            // S3 answers 409 while another write to the key is under way, which may be an earlier try of ours.
            (408 | 409 | 429 | 500..=599, _) => ProblemKind::Temporary,
            _ => ProblemKind::Permanent,
        };
        let advice = match status.as_u16() {
            _ if kind == ProblemKind::Temporary => "it kept doing so, so try again later",
            401 | 403 => "check the credentials, and what they permit",
            404 => "check the URL",
            _ => "check the URL, and the store's region and endpoint",
        };
        let code = code.map(|code| format!(" ({code})")).unwrap_or_default();
        Problem { kind, text: format!("the server answered {status}{code}; {advice}") }
    }

    fn of_connection(was_made: bool, cause: &str) -> Problem {
        let cause = without_quotations(cause);
        let text = match was_made {
            true => format!("the connection kept failing: {cause}; try again later"),
            false => format!("cannot connect: {cause}; check the endpoint and the network"),
        };
        Problem { kind: ProblemKind::Temporary, text }
    }

    /// For `map_err`: the error that names the action and the object.
    pub(super) fn with(action: &'static str, url: &Url) -> impl FnOnce(Problem) -> Error {
        move |problem| url.error(format!("cannot {action} it: {}", problem.text))
    }
}

impl From<StoreError> for Problem {
    /// The crate has no public type for a server's answer, so that is read from its text.
    fn from(error: StoreError) -> Problem {
        let cause = innermost(&error);
        if let Some(status) = status_in(&cause) {
            let problem = Problem::answered(status, code_in(&cause));
            // This 404 came from elsewhere, such as a server of tokens.
            let is_about_no_object = matches!(error, StoreError::Generic { .. });
            if problem.kind == ProblemKind::NoObject && is_about_no_object {
                return Problem::permanent(problem.text);
            }
            return problem;
        }
        // S3 may report its own failure in the body of a 200.
        if cause.starts_with("Server returned error response") {
            return Problem::answered(StatusCode::INTERNAL_SERVER_ERROR, code_in(&cause));
        }
        if cause.contains("scheme is not") {
            return Problem::permanent(
                "the endpoint is plain HTTP; to allow that, set AWS_ALLOW_HTTP, GOOGLE_ALLOW_HTTP or \
                 AZURE_ALLOW_HTTP to true",
            );
        }
        match causes(&error).find_map(|cause| cause.downcast_ref::<HttpError>()) {
            Some(transport) => Problem::of_connection(transport.kind() != HttpErrorKind::Connect, &cause),
            None => Problem::permanent(without_quotations(&cause)),
        }
    }
}

impl From<reqwest::Error> for Problem {
    fn from(error: reqwest::Error) -> Problem {
        let cause = innermost(&error);
        if error.is_builder() || error.is_redirect() {
            return Problem::permanent(format!("{}; check the URL", without_quotations(&cause)));
        }
        Problem::of_connection(!error.is_connect(), &cause)
    }
}

type Cause = dyn StdError + 'static;

fn causes(error: &Cause) -> impl Iterator<Item = &Cause> {
    std::iter::successors(error.source(), |&cause| cause.source())
}

fn innermost(error: &Cause) -> String {
    causes(error).last().unwrap_or(error).to_string()
}

fn status_in(text: &str) -> Option<StatusCode> {
    text.split_once("status code: ")?.1.get(..3)?.parse().ok()
}

fn code_in(text: &str) -> Option<&str> {
    let code = text.split_once("<Code>")?.1.split_once("</Code>")?.0;
    code.bytes().all(|byte| byte.is_ascii_alphanumeric()).then_some(code)
}

/// The start of `text`, up to any URL, markup or quoted value.
fn without_quotations(text: &str) -> String {
    let is_plain = |word: &&str| !word.contains("://") && !word.contains(['<', '{', '"', '`', '=']);
    let words: Vec<&str> = text.split_whitespace().take_while(is_plain).collect();
    words.join(" ").trim_end_matches([':', ',']).to_owned()
}
