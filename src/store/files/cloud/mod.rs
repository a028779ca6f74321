//! Object stores, through the `object_store` crate, and web servers.
//!
//! `credentials` makes a store's client from the environment, `client` asks it for things, and `replies` tidies
//! what it answers. `web` asks web servers. For both, `problem` words a failure, `retry` repeats the request, and
//! `runtime` lets synchronous code wait for it. Clients are kept, since each holds connections.

mod client;
mod credentials;
mod problem;
mod replies;
mod retry;
mod runtime;
mod web;

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::{Arc, Mutex, PoisonError};

use super::service::Service;
use super::url::{Provider, Url};
use crate::base::error::Result;
use client::BucketClient;
use retry::Retry;
use runtime::Runtime;
use web::WebClient;

static CLIENTS: Mutex<Option<Clients>> = Mutex::new(None);

/// What one process has made. A child of a fork inherits it without its threads, and must make its own.
struct Clients {
    process: u32,
    runtime: Runtime,
    /// The variables that the clients were made from.
    settings: Vec<(OsString, OsString)>,
    by_root: HashMap<String, Arc<dyn Service>>,
}

impl Url {
    /// The service behind this URL. It is an error if there are no credentials for it.
    pub(crate) fn service(&self) -> Result<Arc<dyn Service>> {
        let settings = credentials::settings();
        let mut slot = CLIENTS.lock().unwrap_or_else(PoisonError::into_inner);
        // To drop the parent's clients would wait for its threads, and close connections that it still uses.
        std::mem::forget(slot.take_if(|clients| clients.process != std::process::id()));
        let clients = match &mut *slot {
            Some(clients) => clients,
            none => none.insert(Clients {
                process: std::process::id(),
                runtime: Runtime::start()
                    .map_err(|error| self.error(format!("cannot start a thread: {error}")))?,
                settings: Vec::new(),
                by_root: HashMap::new(),
            }),
        };
        if clients.settings != settings {
            clients.by_root.clear();
            clients.settings = settings;
        }
        if let Some(client) = clients.by_root.get(&self.root) {
            return Ok(client.clone());
        }
        let client = new_client(self, Retry::new(clients.runtime.clone())?)?;
        clients.by_root.insert(self.root.clone(), client.clone());
        Ok(client)
    }
}

fn new_client(url: &Url, retry: Retry) -> Result<Arc<dyn Service>> {
    // TLS needs one provider for the process. If the program has chosen another, that one stays.
    #[allow(
        deprecated,
        reason = "ring has no post-quantum key exchange, but aws-lc takes minutes to compile"
    )]
    let _ = rustls::crypto::ring::default_provider().install_default();
    Ok(match url.provider {
        Provider::Web => Arc::new(WebClient::new(url, retry)?),
        _ => Arc::new(BucketClient::new(url, retry)?),
    })
}
