//! Makes the client of a store from the environment.
//!
//! Where `object_store` finds no credentials, it asks the cloud's metadata service, which on any other machine
//! means a long wait for an address that is not the user's. So each function here first looks for every kind
//! of credential that the crate would prefer, and with none goes on only if the user has opted in.
//!
//! A client that is not to sign gets blank credentials, since the crate fetches some for Google's writes even then.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey, AwsCredential};
use object_store::azure::{AzureConfigKey, AzureCredential, MicrosoftAzureBuilder};
use object_store::gcp::{GoogleCloudStorageBuilder, GoogleConfigKey};
use object_store::list::PaginatedListStore;
use object_store::multipart::MultipartStore;
use object_store::{ObjectStore, RetryConfig, StaticCredentialProvider};

use super::problem::Problem;
use super::replies::LenientConnector;
use crate::base::error::{Error, Result};
use crate::store::files::url::{Provider, Url};

const OPT_IN: &str = "HYPERDIST_METADATA_SERVICE";

/// What every object store can do.
pub(super) trait Bucket: ObjectStore + MultipartStore + PaginatedListStore {}

impl<T: ObjectStore + MultipartStore + PaginatedListStore> Bucket for T {}

/// The variables that clients are made from.
pub(super) fn settings() -> Vec<(OsString, OsString)> {
    let prefixes = ["AWS_", "GOOGLE_", "SERVICE_ACCOUNT", "AZURE_", "HYPERDIST_"];
    let matters = |name: &OsString| {
        prefixes.iter().any(|prefix| name.as_encoded_bytes().starts_with(prefix.as_bytes()))
    };
    std::env::vars_os().filter(|(name, _)| matters(name)).collect()
}

/// The client of the bucket that `url` lies in.
pub(super) fn bucket_at(url: &Url) -> Result<Arc<dyn Bucket>> {
    match url.provider {
        Provider::Amazon => amazon(url, AmazonS3Builder::from_env().with_http_connector(LenientConnector)),
        Provider::Google => {
            google(url, GoogleCloudStorageBuilder::from_env().with_http_connector(LenientConnector))
        }
        Provider::Azure => {
            azure(url, MicrosoftAzureBuilder::from_env().with_http_connector(LenientConnector))
        }
        Provider::Web => Err(url.error("it is not in a bucket")),
    }
}

fn amazon(url: &Url, mut builder: AmazonS3Builder) -> Result<Arc<dyn Bucket>> {
    use AmazonS3ConfigKey::{AccessKeyId, RoleArn, SecretAccessKey, SkipSignature, WebIdentityTokenFile};
    let has = |key| builder.get_config_value(&key).is_some();
    if is_true(builder.get_config_value(&SkipSignature)) {
        let blank = AwsCredential { key_id: String::new(), secret_key: String::new(), token: None };
        builder = builder.with_credentials(Arc::new(StaticCredentialProvider::new(blank)));
    } else {
        let found = has(AccessKeyId) || has(SecretAccessKey) || (has(WebIdentityTokenFile) && has(RoleArn));
        require(found, url, "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY", "AWS")?;
    }
    Ok(Arc::new(builder.with_url(root(url)).with_retry(no_retries()).build().map_err(misconfigured(url))?))
}

fn google(url: &Url, mut builder: GoogleCloudStorageBuilder) -> Result<Arc<dyn Bucket>> {
    use GoogleConfigKey::{
        ApplicationCredentials, BearerToken, ServiceAccount, ServiceAccountKey, SkipSignature,
    };
    let has = |key| builder.get_config_value(&key).is_some();
    if is_true(builder.get_config_value(&SkipSignature)) {
        builder = builder.with_bearer_token("");
    } else {
        let is_set =
            [ServiceAccount, ServiceAccountKey, ApplicationCredentials, BearerToken].into_iter().any(has);
        let variables = "GOOGLE_APPLICATION_CREDENTIALS or GOOGLE_SERVICE_ACCOUNT";
        require(is_set || has_gcloud_login(), url, variables, "GOOGLE")?;
    }
    Ok(Arc::new(builder.with_url(root(url)).with_retry(no_retries()).build().map_err(misconfigured(url))?))
}

fn azure(url: &Url, mut builder: MicrosoftAzureBuilder) -> Result<Arc<dyn Bucket>> {
    if is_true(builder.get_config_value(&AzureConfigKey::SkipSignature)) {
        let blank = AzureCredential::BearerToken(String::new());
        builder = builder.with_credentials(Arc::new(StaticCredentialProvider::new(blank)));
    } else {
        let variables = "AZURE_STORAGE_ACCOUNT_NAME and AZURE_STORAGE_ACCOUNT_KEY";
        require(has_azure_credentials(&builder), url, variables, "AZURE")?;
    }
    Ok(Arc::new(builder.with_url(root(url)).with_retry(no_retries()).build().map_err(misconfigured(url))?))
}

fn has_azure_credentials(builder: &MicrosoftAzureBuilder) -> bool {
    use AzureConfigKey as Key;
    let has = |key| builder.get_config_value(&key).is_some();
    let is_on = |key| is_true(builder.get_config_value(&key));
    let fabric = [
        Key::FabricTokenServiceUrl,
        Key::FabricWorkloadHost,
        Key::FabricSessionToken,
        Key::FabricClusterIdentifier,
    ];
    let has_application = has(Key::ClientId)
        && has(Key::AuthorityId)
        && (has(Key::ClientSecret) || has(Key::FederatedTokenFile));
    let found = match builder.get_config_value(&Key::CredentialType).as_deref() {
        None | Some("auto") => {
            [Key::AccessKey, Key::Token, Key::SasKey].into_iter().any(has)
                || has_application
                || fabric.into_iter().all(has)
                || is_on(Key::UseAzureCli)
        }
        Some(chosen) => chosen != "managed_identity",
    };
    found || is_on(Key::UseEmulator)
}

fn no_retries() -> RetryConfig {
    RetryConfig { max_retries: 0, ..RetryConfig::default() }
}

fn root(url: &Url) -> String {
    let (scheme, rest) = url.root.split_once(':').unwrap_or_default();
    format!("{}:{rest}", scheme.to_ascii_lowercase())
}

/// Whether `gcloud auth application-default login` has left its file.
fn has_gcloud_login() -> bool {
    let (variable, folder) = if cfg!(windows) { ("APPDATA", "gcloud") } else { ("HOME", ".config/gcloud") };
    let file = |home| Path::new(&home).join(folder).join("application_default_credentials.json");
    std::env::var_os(variable).is_some_and(|home| file(home).exists())
}

/// As `object_store` reads a switch.
fn is_true(value: Option<String>) -> bool {
    value.is_some_and(|value| ["1", "true", "on", "yes", "y"].contains(&value.to_ascii_lowercase().as_str()))
}

fn require(found: bool, url: &Url, variables: &str, prefix: &str) -> Result<()> {
    if found || is_true(std::env::var(OPT_IN).ok()) {
        return Ok(());
    }
    Err(url.error(format!(
        "there are no credentials; set {variables}, or {prefix}_SKIP_SIGNATURE=true for a public bucket, \
         or {OPT_IN}=true to ask the metadata service of the cloud that this runs in"
    )))
}

fn misconfigured(url: &Url) -> impl FnOnce(object_store::Error) -> Error {
    |error| url.error(format!("{}; check the store's environment variables", Problem::from(error).text))
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use object_store::client::{
        HttpClient, HttpConnector, HttpError, HttpRequest, HttpResponse, HttpService,
    };
    use object_store::{ClientOptions, ObjectStoreExt};

    use super::*;
    use crate::store::files::cloud::runtime::Runtime;

    /// Takes the place of the network, so that no request is sent. It notes the hosts that would be asked.
    #[derive(Clone, Debug, Default)]
    struct Recorder(Arc<Mutex<Vec<String>>>);

    impl HttpConnector for Recorder {
        fn connect(&self, _: &ClientOptions) -> object_store::Result<HttpClient> {
            Ok(HttpClient::new(self.clone()))
        }
    }

    #[async_trait::async_trait]
    impl HttpService for Recorder {
        async fn call(&self, request: HttpRequest) -> Result<HttpResponse, HttpError> {
            self.0.lock().unwrap().push(request.uri().host().unwrap().to_owned());
            let mut refusal = HttpResponse::new(String::new().into());
            *refusal.status_mut() = reqwest::StatusCode::FORBIDDEN;
            Ok(refusal)
        }
    }

    #[test]
    fn a_client_that_does_not_sign_asks_only_its_store() {
        const ENDPOINT: &str = "http://127.0.0.1:1";
        let url = |text: &str| Url::parse(Path::new(text)).unwrap().unwrap();
        let recorder = Recorder::default();
        let s3 = AmazonS3Builder::new().with_endpoint(ENDPOINT).with_skip_signature(true);
        let gs = GoogleCloudStorageBuilder::new().with_base_url(ENDPOINT).with_skip_signature(true);
        let az = MicrosoftAzureBuilder::new().with_endpoint(ENDPOINT.into()).with_skip_signature(true);
        let buckets = [
            amazon(&url("s3://bucket"), s3.with_http_connector(recorder.clone())),
            google(&url("gs://bucket"), gs.with_http_connector(recorder.clone())),
            azure(&url("az://bucket"), az.with_account("account").with_http_connector(recorder.clone())),
        ];
        let runtime = Runtime::start().unwrap();
        for bucket in buckets.map(Result::unwrap) {
            runtime.wait_for(async move {
                let key = "key".into();
                let _ = bucket.get(&key).await;
                let _ = bucket.list_paginated(None, Default::default()).await;
                let _ = bucket.put(&key, "bytes".into()).await;
                let _ = bucket.put_part(&key, &"upload".to_owned(), 0, "bytes".into()).await;
                let _ = bucket.delete(&key).await;
            });
            assert_eq!(std::mem::take(&mut *recorder.0.lock().unwrap()), ["127.0.0.1"; 5]);
        }
    }
}
