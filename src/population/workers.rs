//! The threads of one population. They are joined when it is dropped.
//!
//! Channels, scoped threads and general thread pools all leave thread-local or global state behind,
//! which a library that its host may unload cannot afford. A mutex and a condition variable leave none.

use std::{
    panic::{AssertUnwindSafe, catch_unwind, resume_unwind},
    sync::{Arc, Condvar, Mutex, PoisonError},
};

use super::{block::Block, kernel::Batch, thread::Thread};

/// With fewer blocks than this a thread costs more than it saves.
const LEAST_BLOCKS_PER_THREAD: usize = 8;
/// Waking a sleeping thread takes a tenth of a million devices' tick, so each side polls for a moment.
const POLLS: u32 = 4000;

enum Message {
    Run(Vec<Block>, Arc<Batch>),
    Stop,
}

/// Holds at most one value on its way to another thread.
struct Slot<T> {
    value: Mutex<Option<T>>,
    filled: Condvar,
}

impl<T> Slot<T> {
    fn new() -> Self {
        Self { value: Mutex::new(None), filled: Condvar::new() }
    }

    fn put(&self, value: T) {
        *self.value.lock().unwrap_or_else(PoisonError::into_inner) = Some(value);
        self.filled.notify_one();
    }

    fn take(&self) -> T {
        for _ in 0..POLLS {
            if let Some(value) = self.value.try_lock().ok().and_then(|mut guard| guard.take()) {
                return value;
            }
            std::hint::spin_loop();
        }
        let mut guard = self.value.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match guard.take() {
                Some(value) => return value,
                None => guard = self.filled.wait(guard).unwrap_or_else(PoisonError::into_inner),
            }
        }
    }
}

struct Mailbox {
    inbox: Slot<Message>,
    outbox: Slot<std::thread::Result<Vec<Block>>>,
}

/// Started on first use, so a copy of a population holds no threads until it runs.
#[derive(Default)]
pub(super) struct Workers(Vec<(Arc<Mailbox>, Thread)>);

impl Workers {
    /// Runs `batch` on all blocks, on at most `threads` threads, the caller's included.
    pub fn run(&mut self, batch: Batch, blocks: &mut Vec<Block>, threads: usize) {
        self.hire(threads.min(blocks.len() / LEAST_BLOCKS_PER_THREAD).saturating_sub(1));
        let (batch, total, parts) = (Arc::new(batch), blocks.len(), self.0.len() + 1);
        for (index, (mailbox, _)) in self.0.iter().enumerate().rev() {
            mailbox.inbox.put(Message::Run(blocks.split_off(total * (index + 1) / parts), batch.clone()));
        }
        batch.run(blocks);
        for (mailbox, _) in &self.0 {
            blocks.append(&mut mailbox.outbox.take().unwrap_or_else(|panic| resume_unwind(panic)));
        }
    }

    fn hire(&mut self, wanted: usize) {
        while self.0.len() < wanted {
            let mailbox = Arc::new(Mailbox { inbox: Slot::new(), outbox: Slot::new() });
            let theirs = mailbox.clone();
            let work = move || {
                while let Message::Run(mut blocks, batch) = theirs.inbox.take() {
                    let outcome = catch_unwind(AssertUnwindSafe(|| batch.run(&mut blocks)));
                    theirs.outbox.put(outcome.map(|()| blocks));
                }
            };
            // Fewer threads give the same results, so a system that has none to spare is no error.
            let Some(handle) = Thread::spawn(work) else { return };
            self.0.push((mailbox, handle));
        }
    }
}

impl Clone for Workers {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        for (mailbox, handle) in self.0.drain(..) {
            mailbox.inbox.put(Message::Stop);
            handle.join();
        }
    }
}
