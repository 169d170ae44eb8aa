//! Finding the files that parameters name.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
};

use crate::{
    error::{Error, Result, quoted, refuse, suggestion},
    input::text::shown,
    table::FileFormat,
};

/// The checked text of the built-in or file called `name`. A relative path starts at `folder`.
pub(crate) fn load(format: &FileFormat, name: &str, folder: Option<&Path>) -> Result<Arc<str>> {
    if let Some((_, text)) = format.built_in.iter().find(|(built_in, _)| *built_in == name) {
        return Ok((*text).into());
    }
    if (format.is_literal)(name) {
        return (format.check)(name).map(|()| name.into());
    }
    let path = match folder {
        _ if Path::new(name).has_root() => PathBuf::from(name),
        Some(folder) => folder.join(name),
        None => PathBuf::new(),
    };
    if !format.built_in.is_empty() && !path.exists() && !name.contains(['.', '/', '\\']) {
        let cure = suggestion(name, format.built_in.iter().map(|(name, _)| name));
        refuse!("{} is neither a preset nor a file; {cure}", quoted(name));
    }
    if path.as_os_str().is_empty() {
        refuse!(
            "cannot look for {}, as the master gave no resource location; use an absolute path",
            quoted(name)
        );
    }
    let text = (format.read)(&path)?;
    (format.check)(&text).map_err(|error: Error| error.within(shown(&path)))?;
    Ok(text.into())
}
