//! What can go wrong with a caster. Of the caster's own words only mount names are quoted: it might repeat the login.

use crate::words::{list, printable};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum CasterError {
    #[error("cannot be reached: {0}; check its name and port, and the network")]
    Unreachable(String),
    #[error("does not answer; it may be down, or need ntrip+tls://")]
    Mute,
    #[error("hung up without an answer; it may be down, or need ntrip+tls://")]
    HungUp,
    #[error("has closed the connection")]
    Closed,
    #[error("has sent nothing for {0} s")]
    Silent(u64),
    #[error("does not answer in NTRIP; check the port, and for a plain stream use tcp://")]
    NoNtrip,
    #[error("sends damaged chunks")]
    BadChunk,
    #[error("has a source table that is too long to read")]
    LongTable,
    #[error("refused the user name or password; check both")]
    WrongPassword,
    #[error(
        "wants a user name and password; give them in the URL, in the config file, or in SATWATCH_NTRIP_USER and \
         SATWATCH_NTRIP_PASSWORD"
    )]
    NeedsPassword,
    #[error("forbids this access; check the password, and that the account covers this mount")]
    Forbidden,
    #[error("has no mount {mount}; {}`satwatch mounts {root}` lists all", nearest(.alike))]
    NoMount { mount: String, alike: Vec<String>, root: String },
    #[error("lists {0} but does not send it; its base may be off")]
    MountIsOff(String),
    #[error("answers with HTTP status {0}; try later, or ask its operator")]
    Status(u16),
    #[error("has a certificate that {0}")]
    Certificate(&'static str),
    #[error("fails at TLS: {0}; check that this port is for ntrip+tls://")]
    Tls(String),
    #[error("cannot be checked: there are no root certificates; install ca-certificates, or set SSL_CERT_FILE")]
    NoRoots,
}

fn nearest(alike: &[String]) -> String {
    if alike.is_empty() { String::new() } else { format!("did you mean {}? ", printable(&list(alike, "or"))) }
}

impl CasterError {
    /// It names no shell command.
    pub fn for_dashboard(&self) -> String {
        match self {
            Self::NoMount { mount, alike, .. } if alike.is_empty() => format!("has no mount {mount}; check its name"),
            Self::NoMount { mount, alike, .. } => format!("has no mount {mount}; {}", nearest(alike).trim_end()),
            other => other.to_string(),
        }
    }

    /// Casters ban those who keep trying after these.
    pub fn is_about_login(&self) -> bool {
        matches!(self, Self::WrongPassword | Self::NeedsPassword | Self::Forbidden)
    }

    /// To try again soon would not help.
    pub fn is_refusal(&self) -> bool {
        self.is_about_login() || matches!(self, Self::NoMount { .. } | Self::Certificate(_) | Self::NoRoots)
    }
}
