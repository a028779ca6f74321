//! Where bytes lie: a folder, memory or an object store.
