//! Object stores and web servers, through the `object_store` crate.
//!
//! `credentials` makes a store's client from the environment, `client` asks it for things, `problem` words its
//! failures, and `runtime` lets synchronous code wait for it. Clients are kept, since each holds connections.

mod client;
mod credentials;
mod problem;
mod runtime;

use std::collections::HashMap;
use std::ffi::OsString;
use std::sync::{Arc, Mutex, PoisonError};

use super::service::Service;
use super::url::Url;
use crate::error::Result;
use client::Client;
use runtime::Runtime;

/// Each signed URL has a client of its own, so they are forgotten once there are this many.
const MAX_CLIENTS: usize = 64;

static CLIENTS: Mutex<Option<Clients>> = Mutex::new(None);

/// What one process has made. A child of a fork inherits it without its threads, and must make its own.
struct Clients {
    process: u32,
    runtime: Runtime,
    /// The variables that the clients were made from.
    settings: Vec<(OsString, OsString)>,
    /// By the root and the query of their URLs.
    by_address: HashMap<(String, String), Arc<Client>>,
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
                by_address: HashMap::new(),
            }),
        };
        if clients.settings != settings || clients.by_address.len() > MAX_CLIENTS {
            clients.by_address.clear();
            clients.settings = settings;
        }
        let address = (self.root.clone(), self.query.clone());
        if let Some(client) = clients.by_address.get(&address) {
            return Ok(client.clone());
        }
        let client = Arc::new(Client::new(self, clients.runtime.clone())?);
        clients.by_address.insert(address, client.clone());
        Ok(client)
    }
}
