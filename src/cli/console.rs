//! How a command speaks to whoever runs it, and learns that they want it to stop.

use std::{
    fmt::Display,
    sync::atomic::{AtomicU64, Ordering},
};

use crate::{Result, error::refuse};

/// A terminal or a Python session. Any thread may call it.
pub trait Front: Sync {
    /// A line of ordinary output.
    fn say(&self, line: &str);
    /// Something that may make a number wrong.
    fn warn(&self, warning: &str);
    /// `done` of `length` parts of long work are finished. The first call has none done.
    fn show_progress(&self, done: u64, length: u64);
    /// A few words beside the progress.
    fn label_progress(&self, _label: &str) {}
    /// The long work is over, finished or not.
    fn end_progress(&self);
    /// Whether the user wants the work to stop.
    fn is_interrupted(&self) -> bool;
}

/// All that a command knows of the world around it. Commands print nothing themselves.
#[derive(Clone, Copy)]
pub(crate) struct Console<'a>(pub &'a dyn Front);

impl<'a> Console<'a> {
    pub fn say(self, line: impl Display) {
        self.0.say(&line.to_string());
    }

    pub fn warn(self, warning: impl Display) {
        self.0.warn(&warning.to_string());
    }

    /// Begins long work of `length` parts, one such at a time. Dropping the result ends it.
    pub fn progress(self, length: u64) -> Progress<'a> {
        self.0.show_progress(0, length);
        Progress { front: self.0, done: AtomicU64::new(0), length }
    }
}

/// Long work under way, which threads may share.
pub(crate) struct Progress<'a> {
    front: &'a dyn Front,
    done: AtomicU64,
    length: u64,
}

impl Progress<'_> {
    /// Counts `parts` more as done, and then does as [`Self::check`].
    pub fn advance(&self, parts: u64) -> Result<()> {
        let (before, stride) = (self.done.fetch_add(parts, Ordering::Relaxed), (self.length / 10_000).max(1));
        if (before + parts) / stride > before / stride {
            self.front.show_progress(before + parts, self.length);
        }
        self.check()
    }

    /// An error after Ctrl-C, so that the work unwinds and clears away its unfinished files. It is cheap.
    pub fn check(&self) -> Result<()> {
        if self.front.is_interrupted() {
            refuse!("the run was interrupted; earlier results are as they were");
        }
        Ok(())
    }

    pub fn label(&self, label: impl Display) {
        self.front.label_progress(&label.to_string());
    }
}

impl Drop for Progress<'_> {
    fn drop(&mut self) {
        self.front.end_progress();
    }
}
