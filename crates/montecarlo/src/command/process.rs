//! A child process that answers a request with a line, and ends with whatever it started.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{JoinHandle, sleep, spawn};
use std::time::{Duration, Instant};

use super::Launch;
use crate::runner::is_interrupted;

const POLL: Duration = Duration::from_millis(20);
/// How long a program has to end by itself.
const GRACE: Duration = Duration::from_millis(500);
const LONGEST_REPLY: u64 = 8 << 20;
const KEPT_ERROR_BYTES: usize = 240;

/// Each pipe has a thread, so that a program that stops reading or writing blocks no worker.
pub(super) struct Process {
    child: Child,
    reaped: bool,
    requests: Option<Sender<String>>,
    replies: Receiver<String>,
    last_errors: Arc<Mutex<Vec<u8>>>,
    error_reader: JoinHandle<()>,
}

impl Process {
    pub(super) fn start(launch: &Launch) -> Result<Self, String> {
        let mut command = Command::new(&launch.program);
        command
            .args(&launch.arguments)
            .current_dir(&launch.directory);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped());
        system::isolate(&mut command);
        let mut child = command
            .spawn()
            .map_err(|cause| format!("the program cannot start: {cause}"))?;
        let (Some(mut input), Some(output), Some(mut errors)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three streams were piped")
        };

        let (requests, to_write) = channel::<String>();
        spawn(move || {
            to_write
                .iter()
                .try_for_each(|request| input.write_all(request.as_bytes()))
        });

        let (read, replies) = sync_channel(1);
        spawn(move || {
            let (mut output, mut line) = (BufReader::new(output), Vec::new());
            while matches!(
                (&mut output)
                    .take(LONGEST_REPLY)
                    .read_until(b'\n', &mut line),
                Ok(1..)
            ) && read
                .send(String::from_utf8_lossy(&line).into_owned())
                .is_ok()
            {
                line.clear();
            }
        });

        let last_errors = Arc::new(Mutex::new(Vec::new()));
        let kept = Arc::clone(&last_errors);
        let error_reader = spawn(move || {
            let mut chunk = [0; 4096];
            while let Ok(length @ 1..) = errors.read(&mut chunk) {
                let mut kept = lock(&kept);
                kept.extend(&chunk[..length]);
                let excess = kept.len().saturating_sub(KEPT_ERROR_BYTES);
                kept.drain(..excess);
            }
        });
        Ok(Self {
            child,
            reaped: false,
            requests: Some(requests),
            replies,
            last_errors,
            error_reader,
        })
    }

    /// The program's next line that is not blank. After an error the process has ended.
    pub(super) fn exchange(&mut self, request: String, limit: Duration) -> Result<String, String> {
        lock(&self.last_errors).clear();
        // If the program has gone, the loop below finds out how.
        let _ = self
            .requests
            .as_ref()
            .map(|requests| requests.send(request));
        let started = Instant::now();
        let mut ended = false;
        while started.elapsed() < limit && !is_interrupted() {
            match self.replies.recv_timeout(POLL) {
                Ok(line) if line.trim().is_empty() => {}
                Ok(line) => return Ok(line),
                // One more wait after its end lets a last line through.
                Err(RecvTimeoutError::Timeout) if !ended => {
                    ended = system::has_ended(&mut self.child)
                }
                Err(_) => return Err(self.explain_end()),
            }
        }
        self.end();
        Err(format!(
            "timed out: no answer within {} s",
            limit.as_secs_f64()
        ))
    }

    fn explain_end(&mut self) -> String {
        wait_for(|| system::has_ended(&mut self.child));
        let status = self.end();
        if status.is_some_and(|status| status.code().is_none()) {
            // A scheduler signals every process of a job. If ours is next, this is no failure.
            wait_for(is_interrupted);
        }
        wait_for(|| self.error_reader.is_finished());
        let status = status.map_or(String::new(), |status| format!(" ({status})"));
        let errors = String::from_utf8_lossy(&lock(&self.last_errors))
            .trim()
            .to_owned();
        let colon = if errors.is_empty() { "" } else { ": " };
        format!("the program ended without an answer{status}{colon}{errors}")
    }

    /// The group is killed before its leader is reaped, while its number cannot be reused.
    fn end(&mut self) -> Option<std::process::ExitStatus> {
        if !std::mem::replace(&mut self.reaped, true) {
            system::kill_group(&mut self.child);
        }
        self.child.wait().ok()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        // The end of its input asks the program to finish.
        self.requests = None;
        wait_for(|| self.reaped || system::has_ended(&mut self.child));
        self.end();
    }
}

fn wait_for(mut done: impl FnMut() -> bool) {
    let started = Instant::now();
    while !done() && started.elapsed() < GRACE {
        sleep(Duration::from_millis(2));
    }
}

fn lock(bytes: &Mutex<Vec<u8>>) -> MutexGuard<'_, Vec<u8>> {
    bytes.lock().unwrap_or_else(PoisonError::into_inner)
}

#[cfg(unix)]
mod system {
    use std::os::unix::process::CommandExt;
    use std::process::{Child, Command};

    use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

    /// Gives the program a process group of its own. On Linux it also dies with us, even by
    /// `kill -9`.
    pub(super) fn isolate(command: &mut Command) {
        command.process_group(0);
        #[cfg(target_os = "linux")]
        #[expect(
            unsafe_code,
            reason = "there is no safe way to run code between fork and exec"
        )]
        // SAFETY: the closure makes one system call, and neither allocates nor locks.
        unsafe {
            command.pre_exec(|| {
                Ok(rustix::process::set_parent_process_death_signal(Some(
                    Signal::KILL,
                ))?)
            });
        }
    }

    pub(super) fn has_ended(child: &mut Child) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        !matches!(
            waitid(WaitId::Pid(Pid::from_child(child)), options),
            Ok(None)
        )
    }

    pub(super) fn kill_group(child: &mut Child) {
        let _ = kill_process_group(Pid::from_child(child), Signal::KILL);
        let _ = child.kill();
    }
}

#[cfg(not(unix))]
mod system {
    use std::process::{Child, Command};

    pub(super) fn isolate(_: &mut Command) {}

    pub(super) fn has_ended(child: &mut Child) -> bool {
        !matches!(child.try_wait(), Ok(None))
    }

    pub(super) fn kill_group(child: &mut Child) {
        let _ = child.kill();
    }
}
