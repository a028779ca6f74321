//! Where an oracle lies, and putting it somewhere else.

use std::path::Path;

use super::Oracle;
use crate::store::in_use::InUse;
#[cfg(feature = "build")]
use crate::{base::error::Result, base::progress::Progress, store::Destination};

impl Oracle {
    /// The absolute path or the URL that it was opened from. An oracle that was built in memory has none.
    ///
    /// ```
    /// # #[cfg(feature = "build")] {
    /// # use hyperdist::{Build, Data};
    /// let meals = Data::from_hyperedges([["flour", "egg"], ["egg", "milk"]]);
    /// let oracle = Build::from_data([meals]).run_in_memory(std::sync::Arc::new(()))?;
    /// assert_eq!(oracle.location(), None);
    /// # }
    /// # Ok::<(), hyperdist::Error>(())
    /// ```
    pub fn location(&self) -> Option<&Path> {
        self.store.location()
    }

    /// The files that it is read from, or was built from.
    pub(crate) fn in_use(&self) -> InUse {
        self.store.built_from.clone().and(self.location())
    }

    /// Stores a copy in the folder or at the URL `out`, as safely as a build would. With `force` it replaces
    /// an oracle that is there. This oracle goes on reading from where it did.
    ///
    /// ```
    /// # use hyperdist::{Build, Data, Oracle};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("meals.oracle");
    /// let meals = Data::from_hyperedges([["flour", "egg"], ["egg", "milk"]]);
    /// let oracle = Build::from_data([meals]).run_in_memory(std::sync::Arc::new(()))?;
    /// oracle.save(&path, false, &())?;
    /// assert_eq!(Oracle::open(&path)?.info().hyperedges, 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[cfg(feature = "build")]
    pub fn save(&self, out: impl AsRef<Path>, force: bool, progress: &dyn Progress) -> Result<()> {
        // Saving an oracle over itself loses nothing.
        InUse::default().check_oracle(out.as_ref())?;
        Destination::claim(out.as_ref(), force, 0)?.copy(&self.store, progress)
    }
}
