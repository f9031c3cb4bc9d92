//! A scratch folder in which to run the program, and processes that end with the test.

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{LazyLock, mpsc};
use std::time::{Duration, Instant};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_orbitgen");

/// Only a hung test waits this long.
const PATIENCE: Duration = Duration::from_secs(180);

/// Some 300 shards and four seconds: long enough to disturb, though they go in batches.
pub const LEVEL: &str = "bipartite 15";

/// That level from an undisturbed local run.
pub static EXPORT: LazyLock<String> = LazyLock::new(|| {
    let sandbox = Sandbox::new();
    sandbox.ok(&format!("run {LEVEL}"));
    sandbox.ok(&format!("export {LEVEL}"))
});

pub struct Sandbox(tempfile::TempDir);

pub struct Finished {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// The arguments are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments.split(' ')).current_dir(self.0.path());
        command
    }

    /// Runs a shell script, in which `$0` is the program.
    pub fn shell(&self, script: &str) -> Finished {
        finish(Command::new("bash").args(["-c", script, PROGRAM]).current_dir(self.0.path()), "")
    }

    /// Runs the first orbitgen command that a message gives between backticks, as if it were pasted.
    pub fn paste(&self, message: &str) -> Finished {
        let command = message.split("`orbitgen ").nth(1).and_then(|rest| rest.split('`').next());
        self.shell(&format!("cd / && \"$0\" {}", command.expect(message)))
    }

    pub fn pipe(&self, input: &str, arguments: &str) -> Finished {
        finish(&mut self.command(arguments), input)
    }

    pub fn ok(&self, arguments: &str) -> String {
        self.pipe("", arguments).ok()
    }

    pub fn json(&self, arguments: &str) -> Value {
        self.pipe("", &format!("{arguments} --json")).json()
    }

    #[track_caller]
    pub fn fails(&self, arguments: &str, code: i32, cause: &str) -> Finished {
        self.pipe("", arguments).failed(code, cause)
    }

    pub fn start(&self, arguments: &str) -> Process {
        Process::start(self.command(arguments))
    }

    /// A coordinator for the default store, once it listens.
    pub fn serve(&self, options: &str) -> Process {
        let mut coordinator = self.start(format!("serve --verbose {options}").trim_end());
        coordinator.wait_for("the status page is");
        coordinator
    }

    pub fn work(&self, options: &str) -> Process {
        self.start(
            format!("work --verbose --threads 1 --connect orbitgen-store/access.json {options}")
                .trim_end(),
        )
    }

    pub fn access(&self) -> Value {
        serde_json::from_slice(&std::fs::read(self.path("orbitgen-store/access.json")).unwrap())
            .unwrap()
    }

    /// Gets a path from the coordinator's status page.
    pub fn fetch(&self, path: &str) -> String {
        let address =
            self.access()["page"].as_str().unwrap().replace("http://", "").replace('/', "");
        let (mut stream, mut response) =
            (std::net::TcpStream::connect(address).unwrap(), String::new());
        write!(stream, "GET {path} HTTP/1.0\r\n\r\n").unwrap();
        stream.read_to_string(&mut response).unwrap();
        response
    }

    /// The value of one of the coordinator's metrics that has no labels.
    pub fn metric(&self, name: &str) -> u64 {
        let (metrics, start) = (self.fetch("/metrics"), format!("orbitgen_{name} "));
        metrics.lines().find_map(|line| line.strip_prefix(&start)).unwrap().parse().unwrap()
    }

    pub fn copy_in(&self, from: &Path, name: &str) {
        assert!(
            Command::new("cp").arg("-R").arg(from).arg(self.path(name)).status().unwrap().success()
        );
    }

    /// The database's files with this ending, oldest first.
    pub fn database_files(&self, store: &str, ending: &str) -> Vec<PathBuf> {
        let paths = std::fs::read_dir(self.path(store).join("db"))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let mut paths: Vec<_> =
            paths.filter(|path| path.extension().is_some_and(|found| found == ending)).collect();
        paths.sort();
        paths
    }
}

/// Waits until the condition holds.
#[track_caller]
pub fn eventually(mut condition: impl FnMut() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < PATIENCE, "the condition never came to hold");
        std::thread::sleep(Duration::from_millis(50));
    }
}

pub fn finish(command: &mut Command, input: &str) -> Finished {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.to_owned());
    std::thread::spawn(move || stdin.write_all(input.as_bytes()));
    let output = child.wait_with_output().unwrap();
    let text = |bytes: Vec<u8>| String::from_utf8(bytes).unwrap();
    Finished {
        code: output.status.code(),
        stdout: text(output.stdout),
        stderr: text(output.stderr),
    }
}

impl Finished {
    #[track_caller]
    pub fn ok(self) -> String {
        assert_eq!(self.code, Some(0), "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub fn json(self) -> Value {
        serde_json::from_str(&self.ok()).unwrap()
    }

    #[track_caller]
    pub fn failed(self, code: i32, cause: &str) -> Self {
        let Self { stdout, stderr, .. } = &self;
        assert!(
            self.code == Some(code) && (stderr.contains(cause) || stdout.contains(cause)),
            "{:?}: {stdout}{stderr}",
            self.code
        );
        self
    }
}

pub struct Process {
    child: Child,
    lines: mpsc::Receiver<String>,
    /// What it has logged so far.
    pub log: String,
}

impl Process {
    pub fn start(mut command: Command) -> Self {
        let mut child = command
            .stdin(Stdio::null())
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let (stderr, (sender, lines)) =
            (BufReader::new(child.stderr.take().unwrap()), mpsc::channel());
        std::thread::spawn(move || {
            stderr.lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self { child, lines, log: String::new() }
    }

    /// Waits for a further line of the log that has this text.
    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        while let Ok(line) = self.lines.recv_timeout(PATIENCE) {
            self.log += &format!("{line}\n");
            if line.contains(text) {
                return;
            }
        }
        panic!("{text:?} never came:\n{}", self.log);
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Waits for the end, and gives the exit code and the whole log.
    pub fn finish(mut self) -> Finished {
        loop {
            match self.lines.recv_timeout(PATIENCE) {
                Ok(line) => self.log += &format!("{line}\n"),
                Err(mpsc::RecvTimeoutError::Disconnected) => break,
                Err(mpsc::RecvTimeoutError::Timeout) => {
                    panic!("the process did not end:\n{}", self.log)
                }
            }
        }
        Finished {
            code: self.child.wait().unwrap().code(),
            stdout: String::new(),
            stderr: std::mem::take(&mut self.log),
        }
    }

    pub fn end(self, signal: Signal) -> Finished {
        self.signal(signal);
        self.finish()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// The shards of a level that a log names after this verb.
pub fn shards_logged(log: &str, verb: &str, level: &str) -> Vec<u64> {
    let index = |line: &str| {
        line.split_once(&format!("{verb} shard "))?
            .1
            .split_once(&format!(" of {level}"))?
            .0
            .parse()
            .ok()
    };
    log.lines().filter_map(index).collect()
}

/// One field of each level of a report.
pub fn column(report: &Value, field: &str) -> Value {
    report["levels"].as_array().unwrap().iter().map(|level| level[field].clone()).collect()
}

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path)
}
