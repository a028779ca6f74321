//! Stands between `object_store` and the network, and rewrites the valid replies that the crate would refuse.
//!
//! It refuses a header that is not ASCII, a body of unannounced length, and a whole page of a listing if one key
//! there has a part that is empty, `.` or `..`.

use async_trait::async_trait;
use object_store::ClientOptions;
use object_store::client::{
    HttpClient, HttpConnector, HttpError, HttpRequest, HttpResponse, HttpService, ReqwestConnector,
};
use reqwest::header::CONTENT_LENGTH;

/// What each part of a listed key gets in front, so that all are valid.
const PAD: &str = "_";

/// The elements that hold keys in the listings of S3, Google and Azure.
const KEY_TAGS: [&str; 3] = ["Key>", "Prefix>", "Name>"];

#[derive(Debug)]
pub(super) struct LenientConnector;

impl HttpConnector for LenientConnector {
    fn connect(&self, options: &ClientOptions) -> object_store::Result<HttpClient> {
        Ok(HttpClient::new(LenientClient(ReqwestConnector::default().connect(options)?)))
    }
}

#[derive(Debug)]
struct LenientClient(HttpClient);

#[async_trait]
impl HttpService for LenientClient {
    async fn call(&self, request: HttpRequest) -> Result<HttpResponse, HttpError> {
        let mut parameters = request.uri().query().unwrap_or_default().split('&');
        let is_listing = parameters.any(|parameter| parameter == "list-type=2" || parameter == "comp=list");
        let (mut head, body) = self.0.execute(request).await?.into_parts();
        let mut body = body.bytes().await?;
        if is_listing {
            body = pad_keys(&String::from_utf8_lossy(&body)).into();
        }
        let ascii = head.headers.iter().filter(|(_, value)| value.to_str().is_ok());
        head.headers = ascii.map(|(name, value)| (name.clone(), value.clone())).collect();
        // The answer to HEAD has no body, whatever the object's length.
        if !body.is_empty() {
            head.headers.insert(CONTENT_LENGTH, body.len().into());
        }
        Ok(HttpResponse::from_parts(head, body.into()))
    }
}

/// In XML a `<` always starts a tag, so the text after each is a tag's name and then its content.
fn pad_keys(listing: &str) -> String {
    let pad = |element: &str| match KEY_TAGS.iter().find(|&tag| element.starts_with(tag)) {
        Some(tag) => format!("{tag}{PAD}{}", element[tag.len()..].replace('/', &format!("/{PAD}"))),
        None => element.to_owned(),
    };
    listing.split('<').map(pad).collect::<Vec<_>>().join("<")
}

/// The true key of one that a listing has given. That of a folder ends with a slash.
pub(super) fn unpadded(key: &str) -> String {
    key.split('/').map(|part| part.strip_prefix(PAD).unwrap_or(part)).collect::<Vec<_>>().join("/")
}
