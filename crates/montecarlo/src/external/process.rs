//! A child process that answers requests with lines, and ends with whatever it started.

use std::io::{self, BufRead, BufReader, PipeReader, PipeWriter, Read, Write};
use std::process::{Child, ChildStdout, Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, RecvTimeoutError, Sender, channel, sync_channel};
use std::thread::{Builder, sleep};
use std::time::{Duration, Instant};

use super::command::Launch;
use super::standard_error::StandardError;
use super::system;
use super::wishes::Wishes;
use crate::cancel::Watch;
use crate::fault::{Fault, Reach};

const POLL: Duration = Duration::from_millis(20);
const SHORT_POLL: Duration = Duration::from_millis(1);
/// How long a program has to end by itself.
const GRACE: Duration = Duration::from_millis(500);
const LONGEST_LINE: u64 = 8 << 20;
const LINES_AHEAD: usize = 16;
/// Every request starts with this byte. The first is sent ahead, and a program that has read it
/// has started: what it printed until then belongs to no row.
const OPENING: &[u8] = b"d";

const OPTIONS_VARIABLE: &str = "KMODELS_OPTIONS";

/// How the message of a row that ran out of time begins.
pub(super) const TIMED_OUT: &str = "timed out: no answer within";

/// Input and output each have a thread, so that a program that stops reading or writing blocks no
/// worker.
pub(super) struct Process {
    child: Child,
    reaped: bool,
    requests: Option<Sender<Vec<u8>>>,
    lines: Receiver<String>,
    /// A line that came while it was starting.
    early_line: Option<String>,
    opening_is_sent: bool,
    pub(super) wishes: Wishes,
    pub(super) has_answered: bool,
    errors: StandardError,
    _parent: Sender<()>,
}

impl Process {
    /// Starts a program, and waits until it reads its input.
    pub(super) fn start(launch: &Launch, watch: &Watch) -> Result<Self, Fault> {
        let cannot_start = |cause: &dyn std::fmt::Display| {
            Fault::of_study(format!(
                "`{}` cannot start{cause}; mend that, and the same command carries on",
                launch.shown
            ))
        };
        let (mut process, input) =
            Self::spawn(launch).map_err(|cause| cannot_start(&format!(": {cause}")))?;
        let started = Instant::now();
        while system::has_unread(&input) {
            if system::has_ended(&mut process.child) && system::has_unread(&input) {
                return Err(cannot_start(&process.describe_failed_start()));
            }
            if started.elapsed().as_secs_f64() > launch.timeout || watch.must_stop() {
                process.end();
                return Err(timed_out(launch.timeout));
            }
            process.hold_early_lines(SHORT_POLL);
            process.errors.stem_flood();
        }
        process.errors.take();
        Ok(process)
    }

    /// Also returns our copy of the program's end of its input.
    fn spawn(launch: &Launch) -> io::Result<(Self, PipeReader)> {
        let (input, mut feed) = io::pipe()?;
        feed.write_all(OPENING)?;
        let (errors, their_errors) = StandardError::new()?;
        let mut command = Command::new(&launch.program);
        command
            .args(&launch.arguments)
            .envs(&launch.environment)
            .env(OPTIONS_VARIABLE, &launch.options)
            .current_dir(&launch.directory);
        command
            .stdin(input.try_clone()?)
            .stdout(Stdio::piped())
            .stderr(their_errors);
        system::isolate(&mut command);
        let (mut child, parent) = spawn_from_own_thread(command)?;
        let output = child.stdout.take().expect("the output was piped");
        let process = Self {
            child,
            reaped: false,
            requests: Some(write_in_background(feed)?),
            lines: read_in_background(output)?,
            early_line: None,
            opening_is_sent: true,
            wishes: Wishes::default(),
            has_answered: false,
            errors,
            _parent: parent,
        };
        Ok((process, input))
    }

    /// Waits a moment, and keeps the first line that is not blank.
    fn hold_early_lines(&mut self, moment: Duration) {
        match self.lines.recv_timeout(moment) {
            Ok(line) if self.early_line.is_none() && !line.trim().is_empty() => {
                self.early_line = Some(line);
            }
            Err(RecvTimeoutError::Disconnected) => sleep(moment),
            _ => {}
        }
    }

    /// Rscript, for one, says on standard output that it cannot find its script.
    fn describe_failed_start(&mut self) -> String {
        let status = self.end();
        let line = self
            .early_line
            .take()
            .or_else(|| self.lines.recv_timeout(GRACE).ok());
        let words = format!(
            "{:.240} {}",
            line.unwrap_or_default().trim(),
            self.errors.last_words()
        );
        describe_end(status, words.trim())
    }

    pub(super) fn send(&mut self, mut request: Vec<u8>) {
        debug_assert!(request.starts_with(OPENING));
        if std::mem::take(&mut self.opening_is_sent) {
            request.drain(..OPENING.len());
        }
        // If the program has gone, reading its answer finds out how.
        if let Some(requests) = &self.requests {
            let _ = requests.send(request);
        }
    }

    /// The next line that is not blank, within `timeout` seconds of the request. After an error
    /// the process has ended.
    pub(super) fn next_line(
        &mut self,
        asked: Instant,
        timeout: f64,
        watch: &Watch,
    ) -> Result<String, Fault> {
        if let Some(line) = self.early_line.take() {
            return Ok(line);
        }
        let mut ended = false;
        while asked.elapsed().as_secs_f64() < timeout && !watch.must_stop() {
            match self.lines.recv_timeout(POLL) {
                Ok(line) if line.trim().is_empty() => {}
                Ok(line) => return Ok(line),
                // One more wait after its end lets a last line through.
                Err(RecvTimeoutError::Timeout) if !ended => {
                    ended = system::has_ended(&mut self.child);
                    self.errors.stem_flood();
                }
                Err(_) => return Err(self.explain_end()),
            }
        }
        self.end();
        Err(timed_out(timeout))
    }

    /// What it has printed to standard error since its last answer.
    pub(super) fn take_message(&mut self) -> String {
        self.errors.take()
    }

    fn explain_end(&mut self) -> Fault {
        self.wait_briefly();
        let how = describe_end(self.end(), &self.errors.last_words());
        Fault::new(
            Reach::RowUnlessStopped,
            format!("the program ended without an answer{how}"),
        )
    }

    fn wait_briefly(&mut self) {
        let started = Instant::now();
        while !self.reaped && !system::has_ended(&mut self.child) && started.elapsed() < GRACE {
            sleep(SHORT_POLL);
        }
    }

    /// The end of its input asks the program to finish.
    pub(super) fn close_input(&mut self) {
        self.requests = None;
    }

    /// The group is killed before its leader is reaped, while its number cannot be reused.
    fn end(&mut self) -> Option<ExitStatus> {
        if !std::mem::replace(&mut self.reaped, true) {
            system::kill_group(&mut self.child);
        }
        self.child.wait().ok()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.close_input();
        self.wait_briefly();
        self.end();
    }
}

pub(super) fn timed_out(timeout: f64) -> Fault {
    Fault::of_row(format!("{TIMED_OUT} {timeout} s"))
}

fn describe_end(status: Option<ExitStatus>, last_words: &str) -> String {
    let status = status.map_or(String::new(), |status| format!(" ({status})"));
    let colon = if last_words.is_empty() { "" } else { ": " };
    format!("{status}{colon}{last_words}")
}

/// A child dies with the thread that started it, so that thread must outlive any pool of workers.
/// It lives until the returned sender is dropped.
fn spawn_from_own_thread(mut command: Command) -> io::Result<(Child, Sender<()>)> {
    let (report, spawned) = channel();
    let (keep_alive, released) = channel();
    Builder::new().spawn(move || {
        let child = command.spawn();
        // It holds a copy of the program's input, which would hide the program's end.
        drop(command);
        let _ = report.send(child);
        let _ = released.recv();
    })?;
    let child = spawned.recv().map_err(io::Error::other)??;
    Ok((child, keep_alive))
}

fn write_in_background(mut feed: PipeWriter) -> io::Result<Sender<Vec<u8>>> {
    let (requests, to_write) = channel::<Vec<u8>>();
    Builder::new().spawn(move || {
        to_write
            .iter()
            .try_for_each(|request| feed.write_all(&request))
    })?;
    Ok(requests)
}

fn read_in_background(output: ChildStdout) -> io::Result<Receiver<String>> {
    let (read, lines) = sync_channel(LINES_AHEAD);
    Builder::new().spawn(move || {
        let mut output = BufReader::with_capacity(1 << 16, output);
        let mut line = Vec::new();
        while let Ok(1..) = (&mut output)
            .take(LONGEST_LINE)
            .read_until(b'\n', &mut line)
            && read
                .send(String::from_utf8_lossy(&line).into_owned())
                .is_ok()
        {
            line.clear();
        }
    })?;
    Ok(lines)
}
