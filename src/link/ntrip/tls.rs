//! TLS between two buffers, with the certificate checked against the system's roots.

use std::io::{Read, Write};
use std::sync::Arc;

use rustls::pki_types::ServerName;
use rustls::{CertificateError, ClientConfig, ClientConnection, Error, RootCertStore};

use super::CasterError;

pub struct Tls(Box<ClientConnection>);

fn failure(error: Error) -> CasterError {
    use CertificateError::*;
    let Error::InvalidCertificate(flaw) = error else { return CasterError::Tls(error.to_string()) };
    CasterError::Certificate(match flaw {
        UnknownIssuer => "no known authority has signed; to trust its own, name that in SSL_CERT_FILE",
        NotValidForName | NotValidForNameContext { .. } => "is for another name; use the name that it is for",
        Expired | ExpiredContext { .. } | NotValidYet | NotValidYetContext { .. } => {
            "is not valid today; check this machine's clock, or tell the caster's operator"
        }
        _ => "does not pass the check; it must be a server's, and signed by an authority that this machine trusts",
    })
}

impl Tls {
    pub fn new(host: &str) -> Result<Self, CasterError> {
        let mut roots = RootCertStore::empty();
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        if roots.is_empty() {
            return Err(CasterError::NoRoots);
        }
        #[allow(deprecated, reason = "it lacks only post-quantum key exchange, and the other provider is far larger")]
        let provider = rustls::crypto::ring::default_provider();
        let config = ClientConfig::builder_with_provider(Arc::new(provider))
            .with_safe_default_protocol_versions()
            .map_err(failure)?
            .with_root_certificates(roots)
            .with_no_client_auth();
        let name = ServerName::try_from(host.trim_matches(['[', ']']).to_string())
            .map_err(|error| CasterError::Tls(error.to_string()))?;
        Ok(Self(Box::new(ClientConnection::new(Arc::new(config), name).map_err(failure)?)))
    }

    /// All that is to be sent now. The text is kept back until the certificate has passed.
    pub fn seal(&mut self, text: &[u8]) -> Vec<u8> {
        let mut sealed = Vec::new();
        // Both write to memory.
        let _ = self.0.writer().write_all(text);
        while self.0.wants_write() && self.0.write_tls(&mut sealed).is_ok() {}
        sealed
    }

    pub fn open(&mut self, mut sealed: &[u8]) -> Result<Vec<u8>, CasterError> {
        let mut text = Vec::new();
        while !sealed.is_empty() {
            if self.0.read_tls(&mut sealed).map_err(|error| CasterError::Tls(error.to_string()))? == 0 {
                break;
            }
            self.0.process_new_packets().map_err(failure)?;
            // Its error only says that more may come.
            let _ = self.0.reader().read_to_end(&mut text);
        }
        Ok(text)
    }
}
