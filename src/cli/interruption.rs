//! Turning Ctrl-C into an error, so that a long run clears away its unfinished files.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Result, error::refuse};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

pub(super) struct Interruption;

impl Interruption {
    /// A second Ctrl-C ends the process at once. Where no handler can be set, so does the first.
    pub fn catch() -> Self {
        let _ = ctrlc::set_handler(|| {
            if INTERRUPTED.swap(true, Ordering::Relaxed) {
                std::process::exit(130);
            }
        });
        Self
    }

    pub fn check(&self) -> Result<()> {
        if INTERRUPTED.load(Ordering::Relaxed) {
            refuse!("the run was interrupted; earlier results are as they were");
        }
        Ok(())
    }
}
