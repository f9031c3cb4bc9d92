//! The coordinator's tokens and certificate: made once, and kept in its store's folder, or beside
//! the access files if the store is read-only.

use crate::ServeError;
use orbitgen_proto::{Access, SERVER_NAME};
use orbitgen_store::write_private;
use serde::{Deserialize, Serialize};
use std::io::ErrorKind;
use std::path::Path;

const FILE: &str = "credentials.json";
pub(crate) const ACCESS_FILE: &str = "access.json";
const READ_ONLY_ACCESS_FILE: &str = "access-read-only.json";
const TOKEN_BYTES: usize = 32;

/// It has no `Debug`, to keep the secrets out of logs.
#[derive(Serialize, Deserialize)]
pub(crate) struct Credentials {
    pub token: String,
    pub read_only_token: String,
    pub certificate: String,
    pub key: String,
}

impl Credentials {
    pub fn load_or_make(folder: &Path) -> Result<Self, ServeError> {
        let path = folder.join(FILE);
        let damaged = || {
            ServeError(format!(
                "{} is damaged: delete it to get new tokens and a new certificate",
                path.display()
            ))
        };
        match std::fs::read(&path) {
            Ok(bytes) => {
                let found = serde_json::from_slice::<Self>(&bytes).ok();
                // An empty token would match a request that has none.
                let strong = |found: &Self| {
                    found.token.len().min(found.read_only_token.len()) >= TOKEN_BYTES
                };
                found.filter(strong).ok_or_else(damaged)
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                let made = Self::make()?;
                write_json(&path, &made).map(|()| made)
            }
            Err(error) => Err(ServeError(format!("cannot read {}: {error}", path.display()))),
        }
    }

    fn make() -> Result<Self, ServeError> {
        let token = || {
            let mut bytes = [0; TOKEN_BYTES];
            getrandom::fill(&mut bytes)
                .map_err(|error| ServeError(format!("cannot make a token: {error}")))?;
            Ok::<_, ServeError>(hex::encode(bytes))
        };
        let certify = || {
            // A handshake with P-384 takes many times as long, and every worker makes one.
            let key = rcgen::KeyPair::generate_for(&rcgen::PKCS_ECDSA_P256_SHA256)?;
            let names = [SERVER_NAME, "localhost", "127.0.0.1"].map(String::from);
            Ok((rcgen::CertificateParams::new(names)?.self_signed(&key)?, key))
        };
        let (certificate, key) = certify().map_err(|error: rcgen::Error| {
            ServeError(format!("cannot make a certificate: {error}"))
        })?;
        Ok(Self {
            token: token()?,
            read_only_token: token()?,
            certificate: certificate.pem(),
            key: key.serialize_pem(),
        })
    }

    /// Writes both access files into a folder.
    pub fn publish(&self, folder: &Path, address: &str, page: &str) -> Result<(), ServeError> {
        // The full one goes last, as scripts wait for it.
        for (name, token) in
            [(READ_ONLY_ACCESS_FILE, &self.read_only_token), (ACCESS_FILE, &self.token)]
        {
            let access = Access {
                address: address.into(),
                token: token.clone(),
                certificate: self.certificate.clone(),
                server_name: SERVER_NAME.into(),
                page: Some(page.into()),
            };
            write_json(&folder.join(name), &access)?;
        }
        Ok(())
    }
}

fn write_json(path: &Path, value: &impl Serialize) -> Result<(), ServeError> {
    let text =
        serde_json::to_string_pretty(value).map_err(|error| ServeError(error.to_string()))? + "\n";
    write_private(path, text.as_bytes()).map_err(|error| ServeError(error.to_string()))
}
