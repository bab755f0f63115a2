//! Printing, the progress line and Ctrl-C.
//!
//! Text may carry ANSI styles. They are stripped for pipes and under `NO_COLOR`.

use std::io::{ErrorKind, Write};
use std::path::Path;
use std::sync::{LazyLock, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressStyle};

use super::Exit;
use crate::budget::Budget;
use crate::error::{Error, Result};

static BUDGET: LazyLock<Budget> = LazyLock::new(Budget::of_this_machine);
/// The progress line, while it is on the screen.
static LINE: Mutex<Option<ProgressBar>> = Mutex::new(None);

/// A budget whose progress is shown on the terminal, and which Ctrl-C interrupts.
pub fn budget() -> Budget {
    BUDGET.clone()
}

/// Starts to show progress and to listen for Ctrl-C. A second Ctrl-C ends the program at once.
pub fn attach() {
    // Without a handler, Ctrl-C still ends the program, only with no partial result.
    let _ = ctrlc::set_handler(|| match BUDGET.is_interrupted() {
        true => std::process::exit(Exit::Undecided as i32),
        false => BUDGET.interrupt(),
    });
    if !ProgressDrawTarget::stderr().is_hidden() {
        std::thread::spawn(show_progress);
    }
}

fn show_progress() {
    let started = Instant::now();
    loop {
        std::thread::sleep(Duration::from_millis(200));
        let mut line = LINE.lock().unwrap_or_else(PoisonError::into_inner);
        let (phase, done) = BUDGET.progress();
        if phase.name.is_empty() {
            continue;
        }
        let of = phase.total.map_or(String::new(), |total| format!(" of {}", HumanCount(total)));
        let (done, seconds) = (HumanCount(done), started.elapsed().as_secs());
        let style = || ProgressStyle::with_template("{spinner} {wide_msg}").expect("it is valid");
        let line = line.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style()));
        line.set_message(format!("{}: {done}{of} {} ({seconds} s)", phase.name, phase.unit));
        line.tick();
    }
}

/// Takes the progress line off the screen until the next phase begins.
pub fn clear_progress() {
    let mut line = LINE.lock().unwrap_or_else(PoisonError::into_inner);
    BUDGET.begin("", "", None);
    if let Some(line) = line.take() {
        line.finish_and_clear();
    }
}

/// Writes to standard output. A reader that has gone away, as `head` does, is no error.
pub fn print(text: &str) -> Result<()> {
    clear_progress();
    let mut out = anstream::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

pub fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&(serde_json::to_string(value).expect("reports are plain data") + "\n"))
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn complain(text: &str) {
    clear_progress();
    let _ = writeln!(anstream::stderr(), "{text}");
}

pub fn note(text: &str) {
    complain(&format!("note: {text}"));
}

/// Writes a file whole or not at all, so that a failure never damages what was there.
pub fn write_file(path: &Path, contents: &str) -> Result<()> {
    let write = || -> std::io::Result<()> {
        let existing = std::fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            // A device or a pipe, such as /dev/stdout, must not be replaced.
            return std::fs::write(path, contents);
        }
        let target = std::fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let folder = target.parent().filter(|folder| !folder.as_os_str().is_empty());
        let mut file = tempfile::Builder::new()
            .make_in(folder.unwrap_or(Path::new(".")), |path| std::fs::File::create_new(path))?;
        file.write_all(contents.as_bytes())?;
        if let Some(existing) = existing {
            file.as_file().set_permissions(existing.permissions())?;
        }
        // Otherwise a crash could keep the new name and lose the new contents.
        file.as_file().sync_data()?;
        file.persist(target).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|error| {
        let why = match error.kind() {
            ErrorKind::NotFound => "its folder does not exist".to_owned(),
            kind => kind.to_string(),
        };
        Error::new(format!("cannot write {}: {why}", path.display()))
    })
}

/// Refuses, before any long work, a path that cannot be written or that holds the protocol itself.
pub fn expect_writable(path: &Path, protocol: &crate::ir::Protocol) -> Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let is_source = || {
        let text = crate::lang::read_text(path);
        text.is_ok_and(|text| !text.is_empty() && protocol.sources.iter().any(|s| s.text == text))
    };
    let why = match () {
        () if path.is_dir() => "it is a folder",
        () if folder.is_some_and(|folder| !folder.is_dir()) => "its folder does not exist",
        () if path.is_file() && is_source() => "it holds the protocol",
        () => return Ok(()),
    };
    Err(Error::new(format!("cannot write {}: {why}", path.display())))
}
