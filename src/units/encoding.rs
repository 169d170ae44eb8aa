//! A model's state as bytes, with the memory for them asked for first.

use serde::{Serialize, de::DeserializeOwned};

use crate::{
    error::{Error, Result},
    memory,
};

/// CBOR names its fields, so a later release can add some and still read what an earlier one saved.
pub(crate) fn encode(state: &impl Serialize) -> Result<Vec<u8>> {
    encode_after(&[], state)
}

/// `header`, and then what [`encode`] gives.
pub(crate) fn encode_after(header: &[u8], state: &impl Serialize) -> Result<Vec<u8>> {
    struct Length(usize);
    impl std::io::Write for Length {
        fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
            self.0 += bytes.len();
            Ok(bytes.len())
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let (failed, mut length) =
        (|error| Error::new(format!("cannot save the state: {error}")), Length(header.len()));
    crate::cbor::write(state, &mut length).map_err(failed)?;
    let mut bytes = memory::reserved(length.0, "serialise the state")?;
    bytes.extend(header);
    crate::cbor::write(state, &mut bytes).map_err(failed)?;
    Ok(bytes)
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    // Arrays grow by doubling as they are read, and a number of three bytes takes eight.
    memory::ensure(3 * bytes.len(), "read the state")?;
    crate::cbor::read(bytes)
}
