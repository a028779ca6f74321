//! Fingerprints the sources for the cluster's handshake, and turns the real-data tests on when
//! `HYPERDIST_SHARED` names the folder that holds the data.

use std::hash::{DefaultHasher, Hasher};
use std::path::Path;
use std::{fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-env-changed=HYPERDIST_SHARED");
    if std::env::var_os("HYPERDIST_SHARED").is_some_and(|path| !path.is_empty()) {
        println!("cargo::rustc-cfg=shared_data");
    }

    println!("cargo::rerun-if-changed=src");
    let mut hasher = DefaultHasher::new();
    hash_sources(Path::new("src"), &mut hasher)?;
    println!("cargo::rustc-env=HYPERDIST_SOURCES={:016x}", hasher.finish());
    Ok(())
}

fn hash_sources(folder: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    let mut paths = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if path.is_dir() {
            hash_sources(&path, hasher)?;
        } else if path.is_file() && path.extension().is_some_and(|extension| extension == "rs") {
            fs::read_to_string(path)?.lines().for_each(|line| hasher.write(line.as_bytes()));
        }
    }
    Ok(())
}
