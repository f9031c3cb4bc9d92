//! Accepting connections without running out of open files.

use rustix::process::{Resource, getrlimit};
use std::io;
use std::os::fd::AsRawFd;
use std::time::{Duration, Instant};
use tokio::net::{TcpListener, TcpStream};
use tokio_stream::{Stream, StreamExt};
use tonic::transport::server::TcpIncoming;

/// The store must still be able to open this many files when connections have taken the rest.
const RESERVED_FILES: u64 = 64;

const PAUSE: Duration = Duration::from_millis(200);
const WARN_EVERY: Duration = Duration::from_secs(30);

/// The connections of a listener. Near the limit on open files it turns them away, logs that and
/// pauses, where tonic would try again at once and for ever.
pub(crate) fn connections(listener: TcpListener) -> impl Stream<Item = io::Result<TcpStream>> {
    // The server's socket options do not reach a listener that is passed in.
    let incoming = TcpIncoming::from(listener)
        .with_nodelay(Some(true))
        .with_keepalive(Some(Duration::from_secs(30)));
    let mut next_warning = Instant::now();
    let checked = incoming.map(move |accepted| {
        let accepted = accepted.and_then(leave_room);
        if let Err(error) = &accepted
            && Instant::now() >= next_warning
        {
            next_warning = Instant::now() + WARN_EVERY;
            tracing::warn!("turning connections away: {error}. Use fewer workers with more threads each, or raise the hard limit on open files (ulimit -Hn) and restart");
        }
        accepted.ok()
    });
    let paced = checked.then(async |connection| {
        if connection.is_none() {
            tokio::time::sleep(PAUSE).await;
        }
        connection
    });
    paced.filter_map(|connection| connection.map(Ok))
}

/// A new socket gets the lowest free number, so its number shows how many files are open.
fn leave_room(connection: TcpStream) -> io::Result<TcpStream> {
    let limit = getrlimit(Resource::Nofile).current.unwrap_or(u64::MAX);
    if connection.as_raw_fd() as u64 >= limit - RESERVED_FILES.min(limit / 4) {
        return Err(io::Error::other(format!(
            "nearly all of the {limit} open files allowed are in use"
        )));
    }
    Ok(connection)
}
