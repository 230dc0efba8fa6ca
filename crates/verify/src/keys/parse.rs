//! Public keys as people are sent them.

use super::{PublicKey, Scheme};
use crate::Error;
use crate::recipe::Transform;

impl PublicKey {
    /// Reads every key in a file.
    pub fn parse(file: &str, bytes: &[u8]) -> Result<Vec<Self>, Error> {
        let raw = Transform::FromHexOrBase64.apply(bytes.trim_ascii()).unwrap_or_default();
        let key = [Scheme::Ed25519, Scheme::Es256]
            .into_iter()
            .find_map(|scheme| Self::from_raw(scheme, &raw));
        key.map(|key| vec![key]).ok_or_else(|| Error::Key {
            file: file.to_owned(),
            message: "this is not a public key in hex or base64".to_owned(),
        })
    }

    /// Text that [`PublicKey::parse`] reads back.
    pub fn to_text(&self) -> String {
        const_hex::encode(self.raw())
    }
}
