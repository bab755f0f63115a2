//! Running the binary from a test. Each test crate uses some of this.
#![allow(dead_code)]

pub mod naive;
pub mod random;

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "stdout:\n{}\nstderr:\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}\n{}\n{}", self.stdout, self.stderr))
    }
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The binary, to be run in `folder`.
pub fn command(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_fairsol"));
    command.current_dir(folder).env_remove("CLICOLOR_FORCE");
    command
}

#[track_caller]
pub fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(!stderr.contains("panicked"), "{command:?}\n{stderr}");
    let code = output.status.code().unwrap_or_else(|| panic!("{command:?}: {}", output.status));
    Ran { code, stdout: String::from_utf8(output.stdout).unwrap(), stderr }
}

/// Runs the binary at the root of the repository.
#[track_caller]
pub fn fairsol(args: &[&str]) -> Ran {
    finish(command(root()).args(args))
}

/// A temporary folder in which to run the binary.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    /// A folder that holds `protocol` as `p.fsol`.
    pub fn with(protocol: &str) -> Scratch {
        let scratch = Scratch::new();
        scratch.write("p.fsol", protocol);
        scratch
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    #[track_caller]
    pub fn fairsol(&self, args: &[&str]) -> Ran {
        finish(command(self.0.path()).args(args))
    }
}

/// Each row of `conformance/expected.json`, with the arguments that select its file and instance.
pub fn conformance() -> Vec<(Vec<String>, Value)> {
    let rows: Vec<Value> =
        serde_json::from_str(include_str!("../conformance/expected.json")).unwrap();
    let arguments = |row: &Value| {
        let file = format!("tests/conformance/{}", row["file"].as_str().unwrap());
        let params = row["params"].as_object().unwrap().iter().map(|(k, v)| format!("-p{k}={v}"));
        [file, format!("-n{}", row["n"])].into_iter().chain(params).collect()
    };
    rows.into_iter().map(|row| (arguments(&row), row)).collect()
}
