//! What stands behind a URL in a build without the feature `cloud`.

use std::sync::Arc;

use super::service::Service;
use super::url::Url;
use crate::base::error::Result;

impl Url {
    /// Says how to get a build that reads URLs.
    pub(crate) fn service(&self) -> Result<Arc<dyn Service>> {
        Err(self.error(
            "this hyperdist was built without object stores; build it with `--features cloud`, \
             or use its Python wheel or its Docker image, which have them",
        ))
    }
}
