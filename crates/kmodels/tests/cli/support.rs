use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::Duration;

pub(crate) const TABLES: [&str; 3] = ["replicates.csv", "summary.csv", "differences.csv"];

pub(crate) type Record = BTreeMap<String, String>;

/// A path within the repository.
pub(crate) fn repository(path: &str) -> String {
    format!("{}/../../{path}", env!("CARGO_MANIFEST_DIR"))
}

pub(crate) fn fixture(path: &str) -> String {
    repository(&format!("crates/kmodels/tests/fixtures/{path}"))
}

pub(crate) fn number(record: &Record, column: &str) -> f64 {
    record[column]
        .parse()
        .unwrap_or_else(|_| panic!("{column} in {record:?}"))
}

pub(crate) fn parse_csv(text: &str) -> Vec<Record> {
    csv::Reader::from_reader(text.as_bytes())
        .deserialize()
        .map(Result::unwrap)
        .collect()
}

pub(crate) struct Ran {
    pub(crate) status: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            status: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

/// An empty working folder. Command lines are split as a shell would split them.
pub(crate) struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub(crate) fn table(&self, name: &str) -> Vec<Record> {
        parse_csv(&self.read(name))
    }

    /// Copies in a file or a folder.
    pub(crate) fn import(&self, from: impl AsRef<Path>, name: &str) {
        let Ok(entries) = fs::read_dir(&from) else {
            return self.write(name, fs::read(from).unwrap());
        };
        for entry in entries.map(Result::unwrap) {
            self.import(
                entry.path(),
                &format!("{name}/{}", entry.file_name().display()),
            );
        }
    }

    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_kmodels"));
        command
            .args(shlex::split(line).unwrap())
            .current_dir(self.0.path());
        command
    }

    /// Runs a shell script with `kmodels` on the PATH.
    pub(crate) fn shell(&self, script: &str) -> Ran {
        let programs = Path::new(env!("CARGO_BIN_EXE_kmodels")).parent().unwrap();
        let path = format!("{}:{}", programs.display(), std::env::var("PATH").unwrap());
        let mut shell = Command::new("sh");
        shell
            .args(["-ec", script])
            .env("PATH", path)
            .current_dir(self.0.path());
        shell.output().unwrap().into()
    }

    pub(crate) fn run(&self, line: &str) -> Ran {
        self.command(line).output().unwrap().into()
    }

    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> Ran {
        let ran = self.run(line);
        assert_eq!(ran.status, Some(0), "{line}\n{}{}", ran.stdout, ran.stderr);
        ran
    }

    /// Expects exit status 2, and as the last line an error that holds each phrase.
    #[track_caller]
    pub(crate) fn refuses(&self, line: &str, phrases: &[&str]) -> Ran {
        let ran = self.run(line);
        assert_eq!(
            (ran.status, ran.stdout.as_str()),
            (Some(2), ""),
            "{line}\n{}",
            ran.stderr
        );
        let error = ran
            .stderr
            .lines()
            .last()
            .and_then(|last| last.strip_prefix("error: "));
        for phrase in phrases {
            assert!(
                error.is_some_and(|error| error.contains(phrase)),
                "{line}: no {phrase:?} in {}",
                ran.stderr
            );
        }
        ran
    }

    #[track_caller]
    pub(crate) fn assert_same_study(&self, a: &str, b: &str) {
        for file in TABLES.iter().chain(&["manifest.json", "boxplots.svg"]) {
            assert!(
                self.read(&format!("{a}/{file}")) == self.read(&format!("{b}/{file}")),
                "{file} differs"
            );
        }
    }
}

/// A folder whose `c.toml` has 12 flat curves on 0..2, at the heights 1, 2 and 4, and the method of
/// `answering.sh`. `top` comes first in the config, and `rest` after the method's keys.
pub(crate) fn with_answering_method(top: &str, rest: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    for script in ["answering.sh", "metric.sh"] {
        sandbox.import(fixture(script), script);
    }
    let config = format!(
        r#"replicates = 12
{top}
[data]
kind = "formula"
n = 12
times = "0..2"
points = 9
curve = "height"
groups = [{{ height = 1 }}, {{ height = 2 }}, {{ height = 4 }}]
error = 0.01
[[methods]]
kind = "command"
name = "own"
command = ["sh", "answering.sh"]
grid = 2
k = "own"
returns = ["steps"]
{rest}"#
    );
    sandbox.write("c.toml", config);
    sandbox
}

/// Starts a run, and returns once it has ended or a file has grown by so many bytes.
pub(crate) fn start_until(sandbox: &Sandbox, line: &str, file: &str, growth: u64) -> Child {
    let size = || {
        sandbox
            .path(file)
            .metadata()
            .map_or(0, |metadata| metadata.len())
    };
    let target = size() + growth;
    let mut child = sandbox
        .command(line)
        .stdout(Stdio::null())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    while size() < target && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_micros(500));
    }
    child
}

pub(crate) fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}
