//! The secret of a loopback cluster that was given none. It lies in a file that only its user can read, so the
//! other users of the machine cannot join.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use crate::base::error::{Error, Result};
use crate::base::message::message;

/// Within the home folder.
const FOLDER: &str = ".local/state/hyperdist";
const SECRET_BYTES: usize = 32;

/// The user's secret, which is drawn at its first use.
pub(super) fn users_secret() -> Result<Vec<u8>> {
    let failed = |cause: String| {
        Error::Cluster(message!("{cause}; or give each process the same secret in HYPERDIST_SECRET"))
    };
    let home =
        std::env::home_dir().ok_or_else(|| failed("set HOME, where the user's secret is kept".into()))?;
    let folder = home.join(FOLDER);
    let path = folder.join("secret");
    let secret = match read(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            create(&folder, &path).and_then(|()| read(&path))
        }
        outcome => outcome,
    };
    secret.map_err(|error| failed(format!("cannot keep the cluster's secret in {}: {error}", path.display())))
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let mut secret = Vec::new();
    file.read_to_end(&mut secret)?;
    if secret.len() != SECRET_BYTES || !is_private(&file)? {
        return Err(io::Error::other("it is damaged, or open to other users; remove it"));
    }
    Ok(secret)
}

/// The file appears whole, so processes that start together all read the first one's.
fn create(folder: &Path, path: &Path) -> io::Result<()> {
    let mut secret = [0; SECRET_BYTES];
    getrandom::fill(&mut secret).map_err(|error| io::Error::other(error.to_string()))?;
    fs::create_dir_all(folder)?;
    // Only its owner can open a temporary file.
    let mut file = tempfile::NamedTempFile::new_in(folder)?;
    file.write_all(&secret)?;
    file.as_file().sync_all()?;
    match file.persist_noclobber(path) {
        Err(failure) if failure.error.kind() != ErrorKind::AlreadyExists => Err(failure.error),
        _ => Ok(()),
    }
}

#[cfg(unix)]
fn is_private(file: &File) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let metadata = file.metadata()?;
    // SAFETY: `geteuid` takes no arguments and cannot fail.
    let user = unsafe { libc::geteuid() };
    Ok(metadata.uid() == user && metadata.mode() & 0o077 == 0)
}

/// On Windows, all that is in a home folder is private.
#[cfg(not(unix))]
fn is_private(_: &File) -> io::Result<bool> {
    Ok(true)
}
