//! Clients that lack the cookie, stall, flood or die.

use std::{
    io::{ErrorKind, Read, Write},
    os::unix::net::UnixStream,
    thread,
    time::Duration,
};

use super::{Served, client::*};
use crate::harness::{assert_fails, rigl, text};

#[test]
fn a_client_needs_the_cookie_and_the_display_leaves_nothing_behind() {
    let mut served = Served::start();
    for cookie in [&[][..], &[0; 16], &[0; 4]] {
        let (_, answer) = Client::greet(&served, true, cookie);
        assert!(answer[0] == 0 && text(&answer).contains("MIT-MAGIC-COOKIE-1"));
    }
    let mut client = Client::connect(&served, false);
    let mut again = rigl(&["serve", &served.display]);
    assert_fails(served.admit(&mut again), 125, "is in use");
    assert_fails(
        &mut rigl(&["serve", "--", "true"]),
        125,
        "cannot reach the X server",
    );
    assert_fails(
        &mut rigl(&["serve", "glxgears"]),
        2,
        "put `--` before a program",
    );

    assert!(served.stop().success());
    assert_eq!(client.socket.read(&mut [0]).unwrap(), 0);
    assert!(!served.socket().exists());
    assert_eq!(std::fs::read(served.authority()).unwrap(), b"");
}

#[test]
fn a_client_that_stalls_floods_or_dies_harms_no_other() {
    let served = Served::start();
    let mut good = Client::connect(&served, false);
    let current = good.current_window();

    let _silent = UnixStream::connect(served.socket()).unwrap();
    let stalled = Client::connect(&served, true);
    stalled.write(&[stalled.glx, 1, 0xff, 0xff, 0, 0]);

    // It asks for the extensions again and again, and reads no answer.
    let mut flooding = Client::connect(&served, false);
    let (_, tag) = flooding.current_window();
    let request = flooding.encode(&[
        Bytes(&[flooding.glx, 129]),
        Short(3),
        Long(tag),
        Long(0x1f03),
    ]);
    flooding.socket.set_nonblocking(true).unwrap();
    let requests = request.repeat(100);
    let blocked = std::iter::repeat_with(|| flooding.socket.write(&requests)).find_map(Result::err);
    assert_eq!(blocked.unwrap().kind(), ErrorKind::WouldBlock);

    let mut dying = Client::connect(&served, true);
    let (window, tag) = dying.current_window();
    dying.render(tag, &[(4, &[Long(0)])]);
    drop(dying);

    good.clear_and_show(current, [0.0, 1.0, 0.0, 1.0]);
    good.send([12, 0], &[Long(current.0), Short(0x40), Short(0), Long(0)]);
    good.clear_and_show(current, [0.0, 1.0, 0.0, 1.0]);
    assert_eq!(good.pixel(current.0, 3, 3), 0x00_ff_00);
    // The real server frees the window only once the dead client's process has let go.
    let is_gone = (0..1200).any(|_| {
        thread::sleep(Duration::from_millis(50));
        good.send([14, 0], &[Long(window)]);
        good.receive()[0] == 0
    });
    assert!(is_gone);
}
