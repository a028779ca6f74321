//! What a failed request means, in words that hold no credentials.
//!
//! The errors of `object_store` quote the request's URL, which may be signed, and the server's answer, which may
//! quote the key and the token. So only a status, an error code or the innermost cause is passed on.

use std::error::Error as _;

use object_store::Error;
use object_store::client::{HttpError, HttpErrorKind};

fn causes(error: &Error) -> impl Iterator<Item = &(dyn std::error::Error + 'static)> {
    std::iter::successors(error.source(), |&cause| cause.source())
}

fn transport(error: &Error) -> Option<HttpErrorKind> {
    causes(error).find_map(|cause| cause.downcast_ref::<HttpError>()).map(HttpError::kind)
}

/// Whether a connection broke midway. `object_store` repeats only some such requests by itself.
pub(super) fn is_cut_short(error: &Error) -> bool {
    transport(error).is_some_and(|kind| kind != HttpErrorKind::Connect)
}

fn innermost(error: &Error) -> String {
    causes(error).last().map_or_else(|| error.to_string(), ToString::to_string)
}

/// The status that the server answered with, such as `403 Forbidden`. The crate has no type for it.
pub(super) fn status(error: &Error) -> Option<String> {
    let text = innermost(error);
    let (_, rest) = text.split_once("status code: ")?;
    Some(rest.split(':').next().unwrap_or(rest).to_owned())
}

/// The code in an answer's XML, such as `NoSuchBucket`.
pub(super) fn code(error: &Error) -> Option<String> {
    let text = innermost(error);
    let code = text.split_once("<Code>")?.1.split_once("</Code>")?.0;
    code.bytes().all(|byte| byte.is_ascii_alphanumeric()).then(|| code.to_owned())
}

/// The cause, and what to do about it.
pub(super) fn describe(error: &Error) -> String {
    if let Some(status) = status(error) {
        let code = code(error).map(|code| format!(" ({code})")).unwrap_or_default();
        let advice = match status.get(..3).unwrap_or_default() {
            "401" | "403" => "check the credentials, and what they permit",
            "404" => "check the URL",
            "408" | "429" | "500" | "502" | "503" | "504" => "it kept doing so, so try again later",
            _ => "check the URL, and the store's region and endpoint",
        };
        return format!("the server answered {status}{code}; {advice}");
    }
    let cause = innermost(error);
    if cause.contains("scheme is not") {
        return "the endpoint is plain HTTP; to allow that, set AWS_ALLOW_HTTP, GOOGLE_ALLOW_HTTP or \
                AZURE_ALLOW_HTTP to true"
            .into();
    }
    let cause = without_quotations(&cause);
    match transport(error) {
        Some(HttpErrorKind::Connect) => {
            format!("cannot connect: {cause}; check the endpoint and the network")
        }
        Some(_) => format!("the connection kept failing: {cause}; try again later"),
        None => cause,
    }
}

/// The start of `text`, up to any URL, markup or quoted value.
fn without_quotations(text: &str) -> String {
    let is_plain = |word: &&str| !word.contains("://") && !word.contains(['<', '{', '"', '`', '=']);
    let words: Vec<&str> = text.split_whitespace().take_while(is_plain).collect();
    words.join(" ").trim_end_matches([':', ',']).to_owned()
}
