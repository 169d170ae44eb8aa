//! The resource location, in all the forms that masters write it.

use std::path::{Path, PathBuf};

use crate::Value;

/// Where the master says that the FMU's files are, if it does.
pub(super) struct Resources(Option<PathBuf>);

impl Resources {
    pub fn at(location: Option<&[u8]>) -> Self {
        Self(folder(location))
    }

    /// The folder in which to look for the files that `values` name. Some masters give the FMU's root, so
    /// it is `resources/` under the location if that holds a file which the location lacks.
    pub fn folder_for(&self, values: &[(u32, Value)]) -> Option<PathBuf> {
        let given = self.0.as_deref()?;
        let below = given.join("resources");
        let holds = |folder: &Path, name: &str| folder.join(name).is_file();
        let only_below = |(_, value): &(u32, Value)| matches!(value, Value::String(name) if !holds(given, name) && holds(&below, name));
        Some(if values.iter().any(only_below) { below } else { given.into() })
    }
}

/// The folder that a `file:` URI or a plain path names, or `None` if the master gave none.
fn folder(location: Option<&[u8]>) -> Option<PathBuf> {
    let path = local_path(location.filter(|location| !location.is_empty())?, cfg!(windows));
    #[cfg(unix)]
    return Some(<std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path).into());
    #[cfg(not(unix))]
    return Some(String::from_utf8_lossy(&path).into_owned().into());
}

fn local_path(location: &[u8], windows: bool) -> Vec<u8> {
    let Some((_, encoded)) =
        location.split_at_checked(5).filter(|(scheme, _)| scheme.eq_ignore_ascii_case(b"file:"))
    else {
        // A plain path may hold a real percent sign.
        return location.to_vec();
    };
    let decoded: Vec<u8> = percent_encoding::percent_decode(encoded).collect();
    let is_slash = |byte: &u8| *byte == b'/' || (windows && *byte == b'\\');
    let slashes = decoded.iter().take_while(|byte| is_slash(byte)).count();
    let (slashes, rest) = match decoded[slashes..].split_at_checked(10) {
        Some((host, rest)) if slashes == 2 && host.eq_ignore_ascii_case(b"localhost/") => (1, rest),
        _ => (slashes, &decoded[slashes..]),
    };
    let prefix: &[u8] = match rest {
        _ if slashes == 0 => b"",
        [drive, b':', ..] if windows && drive.is_ascii_alphabetic() => b"",
        // A network share.
        _ if windows && (slashes == 2 || slashes > 3) => b"//",
        _ => b"/",
    };
    [prefix, rest].concat()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn path(location: &str, windows: bool) -> String {
        String::from_utf8(local_path(location.as_bytes(), windows)).unwrap()
    }

    #[test]
    fn unix_forms() {
        for form in
            ["file:/a%20b", "file://a%20b", "file:///a%20b", "file:////a b", "FILE://localhost/a%20b", "/a b"]
        {
            assert_eq!(path(form, false), "/a b", "{form}");
        }
        assert_eq!(path("file:///100%2541", false), "/100%41");
        assert_eq!(path("/100%41", false), "/100%41");
        assert_eq!(path("file:///%C3%A9%", false), "/é%");
    }

    #[test]
    fn windows_forms() {
        for form in [
            "file:C:/a",
            "file:/C:/a",
            "file://C:/a",
            "file:///C%3A/a",
            "file:////C:/a",
            "file://localhost/C:/a",
        ] {
            assert_eq!(path(form, true), "C:/a", "{form}");
        }
        assert_eq!(path(r"file:///C:\a", true), r"C:\a");
        assert_eq!(path(r"C:\a%20", true), r"C:\a%20");
        assert_eq!(path("file://server/share", true), "//server/share");
        assert_eq!(path("file:////server/share", true), "//server/share");
    }
}
