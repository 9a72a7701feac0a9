//! The display's sockets, which let in clients that have its cookie.

mod authority;
mod greeting;

use std::{
    fs::{self, DirBuilder, File, Permissions},
    io::{self, ErrorKind, Write},
    os::{
        fd::OwnedFd,
        linux::net::SocketAddrExt,
        unix::{
            fs::{DirBuilderExt, PermissionsExt},
            net::{SocketAddr, UnixListener, UnixStream},
        },
    },
    path::{Path, PathBuf},
    process::Command,
    sync::Arc,
    thread,
    time::Duration,
};

pub use self::authority::Authority;
use self::authority::Cookie;
use crate::error::Error;

const SOCKET_FOLDER: &str = "/tmp/.X11-unix";
/// Above those of desktops, of `sshd` and of `xvfb-run`.
const FREE_NUMBERS: std::ops::Range<u16> = 200..1000;
/// As many as an X server takes by default.
const MAX_CLIENTS: usize = 256;

/// Makes the command that serves the client on its standard input, given whether that is big-endian.
pub type Worker = dyn Fn(bool) -> Command + Send + Sync;

/// A file that is removed when this is dropped.
struct Claimed(PathBuf);

impl Drop for Claimed {
    fn drop(&mut self) {
        _ = fs::remove_file(&self.0);
    }
}

pub struct Display {
    pub number: u16,
    cookie: Cookie,
    /// The file, and the abstract name, which clients try first and so nobody else may take.
    listeners: [UnixListener; 2],
    _files: [Claimed; 2],
}

/// X servers mark a display with a file that holds their process ID.
fn lock(number: u16) -> io::Result<Claimed> {
    let path = PathBuf::from(format!("/tmp/.X{number}-lock"));
    let owner = fs::read_to_string(&path)
        .ok()
        .and_then(|it| it.trim().parse::<u32>().ok());
    if owner.is_some_and(|id| !Path::new(&format!("/proc/{id}")).exists()) {
        _ = fs::remove_file(&path);
    }
    let mut file = File::create_new(&path)?;
    let claimed = Claimed(path);
    writeln!(file, "{:10}", std::process::id())?;
    Ok(claimed)
}

impl Display {
    /// With no number it takes the first that is free.
    pub fn open(number: Option<u16>) -> Result<Self, Error> {
        let is_taken =
            |it: &io::Error| matches!(it.kind(), ErrorKind::AlreadyExists | ErrorKind::AddrInUse);
        let mut numbers = number.map_or(FREE_NUMBERS.start..=FREE_NUMBERS.end, |it| it..=it);
        let last = *numbers.end();
        let opened = numbers
            .find_map(|it| Some(Self::at(it)).filter(|it| !it.as_ref().is_err_and(is_taken)));
        Ok(opened.ok_or(Error::InUse(last))??)
    }

    fn at(number: u16) -> io::Result<Self> {
        let (lock, path) = (lock(number)?, format!("{SOCKET_FOLDER}/X{number}"));
        let unnamed = UnixListener::bind_addr(&SocketAddr::from_abstract_name(&path)?)?;
        if UnixStream::connect(&path).is_ok() {
            return Err(ErrorKind::AddrInUse.into());
        }
        if DirBuilder::new().mode(0o1777).create(SOCKET_FOLDER).is_ok() {
            fs::set_permissions(SOCKET_FOLDER, Permissions::from_mode(0o1777))?;
        }
        _ = fs::remove_file(&path);
        let named = UnixListener::bind(&path)?;
        Ok(Self {
            number,
            cookie: Cookie::new()?,
            listeners: [named, unnamed],
            _files: [Claimed(path.into()), lock],
        })
    }

    /// Lets clients in from now on, until the process ends.
    pub fn start(&self, worker: Arc<Worker>) -> io::Result<()> {
        // Each client's thread holds this, so its count is theirs.
        let clients = Arc::new(());
        let unused = 1 + self.listeners.len();
        for listener in &self.listeners {
            let (listener, cookie) = (listener.try_clone()?, self.cookie);
            let (worker, clients) = (Arc::clone(&worker), Arc::clone(&clients));
            rigl_threads::spawn("rigl-listen", move || {
                for client in listener.incoming() {
                    let has_room = Arc::strong_count(&clients) < MAX_CLIENTS + unused;
                    match client {
                        Ok(client) if has_room && is_same_user(&client) => {
                            admit(client, cookie, Arc::clone(&worker), Arc::clone(&clients));
                        }
                        Ok(_) => log::warn!(
                            "a client was turned away: it is another user's, or one too many"
                        ),
                        // The process has run out of descriptors, until a client leaves.
                        Err(_) => thread::sleep(Duration::from_millis(100)),
                    }
                }
            })?;
        }
        Ok(())
    }
}

/// Others could otherwise use up the display's places without knowing the cookie.
fn is_same_user(client: &UnixStream) -> bool {
    let peer = rustix::net::sockopt::socket_peercred(client);
    peer.is_ok_and(|it| it.uid == rustix::process::geteuid() || it.uid.is_root())
}

fn admit(mut client: UnixStream, cookie: Cookie, worker: Arc<Worker>, place: Arc<()>) {
    let serve = move || {
        let Some(is_big_endian) = greeting::check(&mut client, &cookie)? else {
            log::warn!("a client was turned away, as it lacks the cookie");
            return Ok(());
        };
        let mut process = worker(is_big_endian).stdin(OwnedFd::from(client)).spawn()?;
        process.wait().map(drop)
    };
    _ = rigl_threads::spawn("rigl-client", move || {
        let _place = place;
        _ = serve()
            .inspect_err(|error: &io::Error| log::info!("a client could not be served: {error}"));
    });
}
