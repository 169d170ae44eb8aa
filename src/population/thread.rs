//! A thread that leaves nothing behind on the one that started it.
//!
//! On Unix `std::thread::spawn` gives its caller a thread-local destructor. That keeps the library loaded
//! after its host has closed it, and with an old glibc crashes the host's thread when it ends.

#[cfg(unix)]
pub(super) use posix::Thread;
#[cfg(not(unix))]
pub(super) use standard::Thread;

/// A pass needs a few tens of kilobytes, and the usual 8 MB for each of 256 threads can be all that a host has.
pub(super) const STACK: usize = 1 << 20;

#[cfg(unix)]
#[allow(unsafe_code)]
mod posix {
    use std::{ffi::c_void, mem::MaybeUninit, ptr};

    pub struct Thread(libc::pthread_t);

    // SAFETY: a thread's identifier may be used from any thread, even where it is a pointer.
    unsafe impl Send for Thread {}
    unsafe impl Sync for Thread {}

    impl Thread {
        /// `None` if the system has no thread to spare. `work` must not panic.
        pub fn spawn<F: FnOnce() + Send + 'static>(work: F) -> Option<Self> {
            extern "C" fn run<F: FnOnce()>(work: *mut c_void) -> *mut c_void {
                // SAFETY: `spawn` has handed this box to this thread alone.
                let work = unsafe { Box::from_raw(work.cast::<F>()) };
                work();
                ptr::null_mut()
            }
            let (mut id, work) = (MaybeUninit::uninit(), Box::into_raw(Box::new(work)));
            // SAFETY: on success `id` is set and the thread owns `work`; otherwise it is still ours.
            unsafe {
                let mut attributes = MaybeUninit::uninit();
                if libc::pthread_attr_init(attributes.as_mut_ptr()) == 0 {
                    libc::pthread_attr_setstacksize(attributes.as_mut_ptr(), super::STACK);
                    let failure =
                        libc::pthread_create(id.as_mut_ptr(), attributes.as_ptr(), run::<F>, work.cast());
                    libc::pthread_attr_destroy(attributes.as_mut_ptr());
                    if failure == 0 {
                        return Some(Self(id.assume_init()));
                    }
                }
                drop(Box::from_raw(work));
            }
            None
        }

        pub fn join(self) {
            // SAFETY: the thread is joinable, and taking `self` joins it only once.
            unsafe { libc::pthread_join(self.0, ptr::null_mut()) };
        }
    }
}

#[cfg(not(unix))]
mod standard {
    pub struct Thread(std::thread::JoinHandle<()>);

    impl Thread {
        /// `None` if the system has no thread to spare. `work` must not panic.
        pub fn spawn(work: impl FnOnce() + Send + 'static) -> Option<Self> {
            std::thread::Builder::new().stack_size(super::STACK).spawn(work).ok().map(Self)
        }

        pub fn join(self) {
            let _ = self.0.join();
        }
    }
}
