use std::fmt;
use std::str::FromStr;

use renetcode::{NETCODE_KEY_BYTES, generate_random_bytes};

const DIGITS: usize = 32;

/// The secret that a host shares with those who may join: 128 random bits, as 32 hexadecimal digits.
///
/// It displays as those digits. Its `Debug` form hides them, so that logs do not give it away.
#[derive(Clone, PartialEq, Eq)]
pub struct Key(u128);

impl Key {
    /// A new key from the system's random numbers.
    pub fn generate() -> Self {
        Self(u128::from_be_bytes(generate_random_bytes()))
    }

    /// Netcode's private key. It is the 128 bits twice, as in ChaCha's own short keys.
    pub(crate) fn private(&self) -> [u8; NETCODE_KEY_BYTES] {
        let bytes = self.0.to_be_bytes();
        std::array::from_fn(|index| bytes[index % bytes.len()])
    }
}

/// Text that is not a [`Key`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a key is {DIGITS} hexadecimal digits: copy the one that the host shows")]
#[non_exhaustive]
pub struct KeyError;

impl FromStr for Key {
    type Err = KeyError;

    /// Spaces and hyphens are ignored.
    fn from_str(text: &str) -> Result<Self, KeyError> {
        let mut digits = text.chars().filter(|c| !c.is_whitespace() && *c != '-');
        let key = (0..DIGITS).try_fold(0, |key: u128, _| {
            Some(key << 4 | u128::from(digits.next()?.to_digit(16)?))
        });
        key.filter(|_| digits.next().is_none())
            .map(Self)
            .ok_or(KeyError)
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{:0DIGITS$x}", self.0)
    }
}

impl fmt::Debug for Key {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Key").finish_non_exhaustive()
    }
}
