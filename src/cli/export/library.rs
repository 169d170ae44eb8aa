//! The shared libraries that go into an FMU, and where each belongs in it.

use std::{
    borrow::Cow,
    env::consts,
    path::{Path, PathBuf},
};

use object::{Architecture, BinaryFormat, Object};

use crate::{
    Error, Result,
    error::refuse,
    fmi::Version,
    input::text::{read_bytes, shown},
    units::UNITS,
};

const SIZE_LIMIT: usize = 512 << 20;

pub(super) struct Library {
    pub bytes: Cow<'static, [u8]>,
    architecture: &'static str,
    system: &'static str,
    extension: &'static str,
}

impl Library {
    /// One library for each platform: those at `paths`, and the command's own unless they replace it.
    pub fn gather(embedded: Option<&'static [u8]>, paths: &[PathBuf]) -> Result<Vec<Self>> {
        let mut libraries: Vec<Self> = Vec::new();
        for path in paths {
            let library = Self::read(path)?;
            if libraries.iter().any(|other| other.platform() == library.platform()) {
                refuse!(
                    "{} is a second library for {}; give one for each platform",
                    shown(path),
                    library.platform()
                );
            }
            libraries.push(library);
        }
        let own = Self::own(embedded)?;
        if libraries.iter().all(|other| other.platform() != own.platform()) {
            libraries.push(own);
        }
        Ok(libraries)
    }

    /// The library for this machine: the one that the executable carries, or the one that Cargo left
    /// beside a debug build.
    fn own(embedded: Option<&'static [u8]>) -> Result<Self> {
        if let Some(bytes) = embedded {
            return Self::identify(bytes.into());
        }
        let executable = std::env::current_exe().unwrap_or_default();
        let name = format!("{}thermofleet{}", consts::DLL_PREFIX, consts::DLL_SUFFIX);
        let places = [executable.with_file_name("deps").join(&name), executable.with_file_name(&name)];
        match places.iter().find(|path| path.is_file()) {
            Some(path) => Self::read(path),
            None => refuse!(
                "a debug build does not carry the FMUs' library, and {name} is not beside it; build with --release"
            ),
        }
    }

    fn read(path: &Path) -> Result<Self> {
        Self::identify(read_bytes(path, SIZE_LIMIT)?.into()).map_err(|error| error.within(shown(path)))
    }

    fn identify(bytes: Cow<'static, [u8]>) -> Result<Self> {
        let cure = "build it with `cargo build --lib --no-default-features --profile fmu`";
        let file = object::File::parse(&*bytes)
            .map_err(|_| Error::new(format!("not a shared library for one platform; {cure}")))?;
        let architecture = match file.architecture() {
            Architecture::X86_64 => "x86_64",
            Architecture::Aarch64 => "aarch64",
            Architecture::I386 => "x86",
            Architecture::Arm => "aarch32",
            Architecture::Riscv64 => "riscv64",
            Architecture::PowerPc64 => "ppc64",
            other => refuse!("FMI has no name for the processor {other:?}; build for x86-64 or aarch64"),
        };
        let (system, extension) = match file.format() {
            BinaryFormat::Pe => ("windows", "dll"),
            BinaryFormat::MachO => ("darwin", "dylib"),
            _ => ("linux", "so"),
        };
        let holds = |text: &str| memchr::memmem::find(&bytes, text.as_bytes()).is_some();
        if file.kind() != object::ObjectKind::Dynamic
            || !holds("fmi2Instantiate")
            || !UNITS.iter().all(|unit| holds(unit.token))
        {
            refuse!("not the thermofleet library of this release; {cure}");
        }
        Ok(Self { bytes, architecture, system, extension })
    }

    fn platform(&self) -> String {
        format!("{}-{}", self.architecture, self.system)
    }

    /// The paths of this library in an FMU that holds all of `libraries`.
    pub fn paths(&self, libraries: &[Self], version: Version, model: &str) -> Vec<String> {
        let intel = matches!(self.architecture, "x86_64" | "x86");
        let bits = if matches!(self.architecture, "x86" | "aarch32") { 32 } else { 64 };
        let short = format!("{}{bits}", if self.system == "windows" { "win" } else { self.system });
        let has_intel =
            libraries.iter().any(|other| other.system == self.system && other.architecture == "x86_64");
        // FMI 2's own folder names do not tell processors apart, and masters on others look there too.
        let folders = match version {
            Version::Two if intel => vec![short],
            Version::Two if !has_intel => vec![self.platform(), short],
            _ => vec![self.platform()],
        };
        folders.iter().map(|folder| format!("binaries/{folder}/{model}.{}", self.extension)).collect()
    }
}
