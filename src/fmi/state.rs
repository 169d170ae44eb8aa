//! Getting, setting and serialising FMU states.

#![allow(unsafe_code)]

use std::ffi::c_void;

use super::{component::Component, lifecycle::Mode};
use crate::{
    Snapshot,
    error::{Error, Result, refuse},
    ffi::{self, HandleKind},
};

const HANDLE: HandleKind<State> = HandleKind::new(b"tf-stat\x01");

struct State {
    snapshot: Snapshot,
    /// Kept from the call that asks for their size to the one that asks for them.
    bytes: Option<Vec<u8>>,
}

impl State {
    /// # Safety
    /// `handle` is null or points to at least eight readable bytes.
    unsafe fn at<'a>(handle: *mut c_void) -> Result<&'a mut Self> {
        // SAFETY: the caller's promise.
        unsafe { HANDLE.get(handle) }.ok_or_else(|| {
            Error::new("the FMU state is null or not one of ours; pass one from get or deserialize")
        })
    }

    fn bytes(&mut self) -> Result<&[u8]> {
        Ok(match &mut self.bytes {
            Some(bytes) => bytes,
            empty => empty.insert(self.snapshot.to_bytes()?),
        })
    }
}

/// The place where a master keeps a state's handle.
///
/// # Safety
/// `place` is null or points to such a handle.
unsafe fn handle_in<'a>(place: *mut *mut c_void) -> Result<&'a mut *mut c_void> {
    // SAFETY: the caller's promise.
    unsafe { place.as_mut() }
        .ok_or_else(|| Error::new("the pointer to the FMU state is null; pass the address of one"))
}

/// # Safety
/// For all of these, the pointers are null or what the standard says that they are.
impl Component {
    pub unsafe fn get_state(&mut self, place: *mut *mut c_void) -> Result<()> {
        let mut snapshot = self.instance.try_snapshot()?;
        snapshot.host_state = format!("{}@{:e}", self.mode.key(), self.time());
        let state = State { snapshot, bytes: None };
        // SAFETY: the caller's promise.
        unsafe {
            match handle_in(place)? {
                handle if handle.is_null() => *handle = HANDLE.create(state),
                handle => *State::at(*handle)? = state,
            }
        }
        Ok(())
    }

    pub unsafe fn set_state(&mut self, handle: *mut c_void) -> Result<()> {
        // SAFETY: the caller's promise.
        let snapshot = &unsafe { State::at(handle) }?.snapshot;
        self.instance.restore(snapshot)?;
        // The state may come from the other interface, or from the C API, which has no modes.
        let (key, time) = snapshot.host_state.split_once('@').unwrap_or_default();
        let started = self.instance.has_started();
        let fits = |mode: &Mode| {
            started != matches!(mode, Mode::Instantiated | Mode::Initialization) && self.interface.has(*mode)
        };
        let saved_mode = Mode::ALL.into_iter().find(|mode| mode.key() == key).filter(fits);
        self.mode = saved_mode.unwrap_or(if started { self.interface.running() } else { Mode::Instantiated });
        self.trial_time = self.instance.time();
        time.parse().map_or(Ok(()), |time| self.set_time(time).or(Ok(())))
    }

    pub unsafe fn free_state(&mut self, place: *mut *mut c_void) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe {
            if let Some(handle) = place.as_mut().filter(|handle| !handle.is_null()) {
                State::at(*handle)?;
                HANDLE.free(std::mem::replace(handle, std::ptr::null_mut()));
            }
        }
        Ok(())
    }

    pub unsafe fn state_size(&mut self, handle: *mut c_void, size: *mut usize) -> Result<()> {
        // SAFETY: the caller's promise.
        unsafe { ffi::put(size, State::at(handle)?.bytes()?.len(), "size") }
    }

    pub unsafe fn serialize_state(
        &mut self,
        handle: *mut c_void,
        buffer: *mut u8,
        size: usize,
    ) -> Result<()> {
        // SAFETY: the caller's promise.
        let state = unsafe { State::at(handle) }?;
        let bytes = state.bytes()?;
        if size < bytes.len() {
            refuse!("size is {size}, but the state needs {} bytes; ask for its size first", bytes.len());
        }
        // SAFETY: the caller's promise.
        unsafe { ffi::fill(buffer, bytes.len(), bytes.iter().copied(), "the buffer") }?;
        state.bytes = None;
        Ok(())
    }

    pub unsafe fn deserialize_state(
        &mut self,
        buffer: *const u8,
        size: usize,
        place: *mut *mut c_void,
    ) -> Result<()> {
        // SAFETY: the caller's promise. What `place` holds may be uninitialised, so it is not reused.
        unsafe {
            let snapshot = self.instance.read_snapshot(ffi::array(buffer, size, "the serialised state")?)?;
            ffi::put(place, std::ptr::null_mut(), "the pointer to the FMU state")?;
            place.write(HANDLE.create(State { snapshot, bytes: None }));
        }
        Ok(())
    }
}
