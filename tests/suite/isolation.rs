//! Runs a test in a process of its own, where it can have its own environment and a crash fails it alone.

use std::io::Read;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::subjects::BUILT;

const MARKER: &str = "FUNDAMENT_ISOLATED";
const TIME_LIMIT: Duration = Duration::from_secs(240);

/// `body` has to be a closure in the test function itself, because its type gives the test's name.
pub fn isolated(body: impl FnOnce()) {
    if std::env::var_os(MARKER).is_some() {
        return body();
    }
    let path = std::any::type_name_of_val(&body).trim_end_matches("::{{closure}}");
    let home = tempfile::tempdir().unwrap();
    let mut test = Command::new(std::env::current_exe().unwrap());
    test.args(["--exact", path.split_once("::").unwrap().1, "--nocapture", "--include-ignored"]).env(MARKER, "1");
    test.env("FUNDAMENT_BUNDLES", &BUILT.bundles).env("FUNDAMENT_COMMAND", &BUILT.command);
    test.env("FUNDAMENT_PRESETS", home.path())
        .env("FUNDAMENT_SETTINGS", home.path())
        // So that no test opens a file dialog or a screen reader on the real desktop.
        .env("DBUS_SESSION_BUS_ADDRESS", "disabled:")
        .env_remove("NICE_LOG")
        .env_remove("DISPLAY")
        .env_remove("WAYLAND_DISPLAY");
    let (code, output) = Program::start(&mut test).finish(TIME_LIMIT);
    assert!(code == Some(0) && output.contains(" 1 passed"), "exit code {code:?}\n{output}");
}

#[expect(unsafe_code, reason = "libraries inside this process read the environment")]
pub fn set_variable(name: &str, value: &str) {
    assert!(std::env::var_os(MARKER).is_some());
    // SAFETY: an isolated test is alone in its process, and calls this before it starts any thread.
    unsafe { std::env::set_var(name, value) };
}

/// A program that is stopped when this is dropped.
pub struct Program {
    child: Child,
    output: tempfile::NamedTempFile,
}

impl Program {
    pub fn start(command: &mut Command) -> Self {
        let output = tempfile::NamedTempFile::new().unwrap();
        let file = || output.as_file().try_clone().unwrap();
        let child = command.stdin(Stdio::null()).stdout(file()).stderr(file()).spawn();
        Self { child: child.unwrap_or_else(|error| panic!("{command:?}: {error}")), output }
    }

    /// All that it has printed so far.
    pub fn output(&self) -> String {
        let mut bytes = Vec::new();
        self.output.reopen().unwrap().read_to_end(&mut bytes).unwrap();
        String::from_utf8_lossy(&bytes).into_owned()
    }

    /// As Ctrl+C does, which lets it clean up.
    pub fn interrupt(&mut self) {
        if cfg!(unix) && self.child.try_wait().unwrap().is_none() {
            Command::new("sh").args(["-c", &format!("kill -INT {}", self.child.id())]).status().unwrap();
        }
    }

    /// Its exit code, unless a signal or the limit ended it, and its output.
    pub fn finish(&mut self, limit: Duration) -> (Option<i32>, String) {
        let start = Instant::now();
        while self.child.try_wait().unwrap().is_none() && start.elapsed() < limit {
            std::thread::sleep(Duration::from_millis(10));
        }
        self.child.kill().unwrap();
        (self.child.wait().unwrap().code(), self.output())
    }
}

impl Drop for Program {
    fn drop(&mut self) {
        self.interrupt();
        let (_, output) = self.finish(Duration::from_secs(5));
        if std::thread::panicking() {
            eprintln!("{output}");
        }
    }
}
