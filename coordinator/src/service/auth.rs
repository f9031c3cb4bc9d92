//! Bearer tokens, checked before a request's body is read.

use crate::credentials::Credentials;
use std::sync::Arc;
use subtle::ConstantTimeEq;
use tonic::service::Interceptor;
use tonic::{Request, Status};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Role {
    ReadOnly,
    Full,
}

impl Role {
    /// Refuses a request that the guard has not marked with this role or a higher one.
    pub fn require<T>(self, request: &Request<T>) -> Result<(), Status> {
        match request.extensions().get::<Self>() {
            Some(&role) if role >= self => Ok(()),
            _ => Err(Status::permission_denied("the read-only token allows only queries")),
        }
    }
}

#[derive(Clone)]
pub(crate) struct Guard {
    pub credentials: Arc<Credentials>,
    pub least: Role,
}

impl Interceptor for Guard {
    fn call(&mut self, mut request: Request<()>) -> Result<Request<()>, Status> {
        let header = request.metadata().get("authorization").map(|value| value.as_bytes());
        let given = header.and_then(|header| header.strip_prefix(b"Bearer ")).unwrap_or_default();
        let is = |token: &str| bool::from(given.ct_eq(token.as_bytes()));
        let role = match (is(&self.credentials.token), is(&self.credentials.read_only_token)) {
            (true, _) => Role::Full,
            (_, true) => Role::ReadOnly,
            _ => {
                return Err(Status::unauthenticated(
                    "the token is missing or wrong: use this coordinator's access file",
                ));
            }
        };
        request.extensions_mut().insert(role);
        self.least.require(&request).map(|()| request)
    }
}
