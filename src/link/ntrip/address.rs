//! A caster's URL, and the login that goes with it. Neither `Display` nor `Debug` shows the login.

use std::fmt;

use base64::Engine;
use percent_encoding::percent_decode_str;

const USUAL_PORT: u16 = 2101;
const USUAL_TLS_PORT: u16 = 443;

#[derive(Clone, Default, PartialEq)]
pub struct Login {
    pub user: Option<Vec<u8>>,
    pub password: Option<Vec<u8>>,
}

impl fmt::Debug for Login {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Login")
    }
}

impl Login {
    /// Fills the gaps, but never with the password of another user.
    pub fn or(self, other: Self) -> Self {
        if self.user.is_some() && other.user.is_some() && self.user != other.user {
            return self;
        }
        Self { user: self.user.or(other.user), password: self.password.or(other.password) }
    }

    /// For HTTP's Basic scheme. A password without a user is not sent: it may be meant for another caster.
    pub(super) fn basic(&self) -> Option<String> {
        let pair = [self.user.as_deref()?, b":", self.password.as_deref().unwrap_or_default()].concat();
        Some(base64::engine::general_purpose::STANDARD.encode(pair))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Caster {
    /// In lower case; an IPv6 address in its brackets.
    pub host: String,
    pub port: u16,
    pub has_tls: bool,
    pub login: Login,
    /// Empty for the caster itself.
    pub mount: String,
}

/// It quotes nothing, since any part of a wrong URL may be the password.
#[derive(Debug, PartialEq, thiserror::Error)]
#[error("write a caster as ntrip://[USER:PASSWORD@]HOST[:PORT]/MOUNT, or with ntrip+tls://")]
pub struct BadUrl;

impl Caster {
    pub fn parse(url: &str) -> Result<Self, BadUrl> {
        let (scheme, rest) = url.split_once("://").ok_or(BadUrl)?;
        let has_tls = match &scheme.to_ascii_lowercase()[..] {
            "ntrip" => false,
            "ntrip+tls" => true,
            _ => return Err(BadUrl),
        };
        // The last `@`, so that an address can be the user's name and a password needs no escapes but for `%`.
        let (login, rest) = rest.rsplit_once('@').unwrap_or(("", rest));
        let (user, password) = login.split_once(':').map_or((login, None), |(user, password)| (user, Some(password)));
        let decoded = |text: &str| percent_decode_str(text).collect();
        let login = Login { user: (!login.is_empty()).then(|| decoded(user)), password: password.map(decoded) };
        let (address, mount) = rest.split_once('/').unwrap_or((rest, ""));
        let (host, port) = match address.rsplit_once(':').filter(|_| !address.ends_with(']')) {
            Some((host, port)) => (host, port.parse().map_err(|_| BadUrl)?),
            None => (address, if has_tls { USUAL_TLS_PORT } else { USUAL_PORT }),
        };
        let is_host = !host.is_empty() && (!host.contains(':') || host.starts_with('['));
        if !is_host || rest.contains(|letter: char| letter.is_control() || letter.is_whitespace()) {
            return Err(BadUrl);
        }
        Ok(Self { host: host.to_ascii_lowercase(), port, has_tls, login, mount: mount.trim_matches('/').into() })
    }

    pub fn address(&self) -> String {
        format!("{}:{}", self.host, self.port)
    }

    pub fn label(&self) -> String {
        format!("{}/{}", self.host, self.mount)
    }

    /// The URL without the mount.
    pub fn root(&self) -> String {
        format!("ntrip{}://{}", if self.has_tls { "+tls" } else { "" }, self.address())
    }
}

impl fmt::Display for Caster {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}/{}", self.root(), self.mount)
    }
}
