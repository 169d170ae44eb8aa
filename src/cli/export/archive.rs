//! ZIP archives, as FMUs and SSP files are.

use std::io::{Cursor, Write};

use zip::{ZipWriter, result::ZipResult, write::SimpleFileOptions};

use crate::{Error, Result};

/// An archive of these paths and contents. The same files always give the same bytes.
pub(super) fn pack<'a>(files: impl IntoIterator<Item = (String, &'a [u8])>) -> Result<Vec<u8>> {
    let write = || -> ZipResult<Vec<u8>> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (path, contents) in files {
            let mode = if path.starts_with("binaries/") { 0o755 } else { 0o644 };
            let options =
                SimpleFileOptions::default().last_modified_time(Default::default()).unix_permissions(mode);
            archive.start_file(path, options)?;
            archive.write_all(contents)?;
        }
        Ok(archive.finish()?.into_inner())
    };
    write().map_err(|cause| Error::new(format!("cannot pack the archive: {cause}")))
}
