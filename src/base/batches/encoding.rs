//! Inputs, orders and answers as bytes. Only the build that wrote them reads them.

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use twox_hash::XxHash3_128;

use crate::base::error::{Error, Result};

/// The version, and a hash of the source.
pub const BUILD: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("RINGMAT_SOURCE"));

/// The computations that fall into batches.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(crate) enum Kind {
    Engine,
    PolynomialBasis,
    SparseDeterminant,
    SparseLdu,
}

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_allocvec(value).expect("every list knows its length")
}

pub(crate) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    postcard::from_bytes(bytes).map_err(unreadable)
}

fn unreadable(cause: postcard::Error) -> Error {
    Error::Invalid(format!("a batch cannot be read: {cause}"))
}

/// It detects accidents, not forgery.
pub(crate) fn digest(bytes: &[u8]) -> u128 {
    XxHash3_128::oneshot(bytes)
}

/// What the batches of one computation have in common.
pub(crate) struct Input {
    pub bytes: Vec<u8>,
    pub digest: u128,
}

impl Input {
    pub fn new(kind: Kind, body: &[u8]) -> Self {
        let mut bytes = encode(&(BUILD, kind));
        bytes.extend_from_slice(body);
        Self {
            digest: digest(&bytes),
            bytes,
        }
    }

    /// The kind and the body.
    pub fn parts(bytes: &[u8]) -> Result<(Kind, &[u8])> {
        let (build, rest): (&str, _) = postcard::take_from_bytes(bytes).map_err(unreadable)?;
        if build != BUILD {
            return Err(Error::Invalid(format!(
                "a worker has ringmat {BUILD}, and the caller has {build}"
            )));
        }
        postcard::take_from_bytes(rest).map_err(unreadable)
    }
}

/// Names one batch of one input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub input: u128,
    pub order: u128,
}

impl Key {
    pub fn new(input: u128, order: &[u8]) -> Self {
        Self {
            input,
            order: digest(order),
        }
    }

    fn seal_of(self, answer: &[u8]) -> [u8; 16] {
        let parts = [self.input, self.order, digest(answer)].map(u128::to_le_bytes);
        digest(parts.as_flattened()).to_le_bytes()
    }

    /// Appends a checksum, which also ties the answer to its batch.
    pub fn seal(self, mut answer: Vec<u8>) -> Vec<u8> {
        answer.extend(self.seal_of(&answer));
        answer
    }

    /// `None` if it is damaged, or answers another batch.
    pub fn unseal(self, mut sealed: Vec<u8>) -> Option<Vec<u8>> {
        let (answer, seal) = sealed.split_last_chunk()?;
        if *seal != self.seal_of(answer) {
            return None;
        }
        sealed.truncate(answer.len());
        Some(sealed)
    }
}
