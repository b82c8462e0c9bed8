//! Turns the signals that ask a program to stop into a study's cancellation.

use std::ffi::c_int;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use montecarlo::Cancel;
use signal_hook::{consts, flag};

#[cfg(unix)]
const STOPPING: [c_int; 3] = [consts::SIGINT, consts::SIGTERM, consts::SIGHUP];
#[cfg(not(unix))]
const STOPPING: [c_int; 2] = [consts::SIGINT, consts::SIGTERM];

/// The first signal cancels, and a second ends the process at once. One that is ignored, as under
/// `nohup` or in a shell's background, stays ignored.
pub(crate) fn cancel_on_signal() -> Cancel {
    let asked = Arc::new(AtomicBool::new(false));
    for signal in STOPPING.into_iter().filter(|&signal| !is_ignored(signal)) {
        // Without a handler a signal still loses nothing: it only skips the message.
        let _ = flag::register_conditional_shutdown(signal, 130, Arc::clone(&asked));
        let _ = flag::register(signal, Arc::clone(&asked));
    }
    Cancel::from(asked)
}

#[cfg(unix)]
#[expect(
    unsafe_code,
    reason = "there is no safe way to read a signal's disposition"
)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: `sigaction` is plain data, for which zeros are valid. With no new action, the call
    // only writes the current one to it.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}

#[cfg(not(unix))]
fn is_ignored(_: c_int) -> bool {
    false
}
