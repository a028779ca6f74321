//! Makes the client of a store from the environment.
//!
//! Where `object_store` finds no credentials, it asks the cloud's metadata service, which on any other machine
//! means a long wait for an address that is not the user's. So each function here first looks for every kind
//! of credential that the crate would prefer, and with none goes on only if the user has opted in.

use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use object_store::aws::{AmazonS3Builder, AmazonS3ConfigKey};
use object_store::azure::{AzureConfigKey, MicrosoftAzureBuilder};
use object_store::gcp::{GoogleCloudStorageBuilder, GoogleConfigKey};
use object_store::http::{HttpBuilder, HttpStore};
use object_store::list::PaginatedListStore;
use object_store::multipart::MultipartStore;
use object_store::{ClientOptions, ObjectStore, RetryConfig};

use super::problem;
use crate::error::{Error, Result};
use crate::storage::url::Url;

const OPT_IN: &str = "HYPERDIST_METADATA_SERVICE";

/// What every object store can do, beyond a web server.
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

pub(super) fn amazon(url: &Url, retry: RetryConfig) -> Result<Arc<dyn Bucket>> {
    use AmazonS3ConfigKey::{AccessKeyId, RoleArn, SecretAccessKey, SkipSignature, WebIdentityTokenFile};
    let builder = AmazonS3Builder::from_env().with_url(root(url)).with_retry(retry);
    let has = |key| builder.get_config_value(&key).is_some();
    let found = has(AccessKeyId)
        || has(SecretAccessKey)
        || (has(WebIdentityTokenFile) && has(RoleArn))
        || is_true(builder.get_config_value(&SkipSignature));
    require(found, url, "AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY", "AWS")?;
    Ok(Arc::new(builder.build().map_err(misconfigured(url))?))
}

pub(super) fn google(url: &Url, retry: RetryConfig) -> Result<Arc<dyn Bucket>> {
    use GoogleConfigKey::{
        ApplicationCredentials, BearerToken, ServiceAccount, ServiceAccountKey, SkipSignature,
    };
    let builder = GoogleCloudStorageBuilder::from_env().with_url(root(url)).with_retry(retry);
    let has = |key| builder.get_config_value(&key).is_some();
    let found = [ServiceAccount, ServiceAccountKey, ApplicationCredentials, BearerToken].into_iter().any(has)
        || has_gcloud_login()
        || is_true(builder.get_config_value(&SkipSignature));
    require(found, url, "GOOGLE_APPLICATION_CREDENTIALS or GOOGLE_SERVICE_ACCOUNT", "GOOGLE")?;
    Ok(Arc::new(builder.build().map_err(misconfigured(url))?))
}

pub(super) fn azure(url: &Url, retry: RetryConfig) -> Result<Arc<dyn Bucket>> {
    use AzureConfigKey as Key;
    let builder = MicrosoftAzureBuilder::from_env().with_url(root(url)).with_retry(retry);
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
    let found = found || is_on(Key::UseEmulator) || is_on(Key::SkipSignature);
    require(found, url, "AZURE_STORAGE_ACCOUNT_NAME and AZURE_STORAGE_ACCOUNT_KEY", "AZURE")?;
    Ok(Arc::new(builder.build().map_err(misconfigured(url))?))
}

/// A web server gets no credentials but the URL's own query.
pub(super) fn web(url: &Url, retry: RetryConfig) -> Result<Arc<HttpStore>> {
    // A server that sends no ranges sends a whole file, however long that takes.
    let options = ClientOptions::new()
        .with_allow_http(root(url).starts_with("http://"))
        .with_timeout_disabled()
        .with_read_timeout(Duration::from_secs(30));
    let builder = HttpBuilder::new().with_url(format!("{}/{}", url.root, url.query));
    Ok(Arc::new(builder.with_client_options(options).with_retry(retry).build().map_err(misconfigured(url))?))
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
    |error| url.error(format!("{}; check the store's environment variables", problem::describe(&error)))
}
