//! `check --watch`.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::common::{Scratch, command};
use crate::{ELECTION, words};

/// Only a test that has already failed waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

struct Watcher {
    child: Child,
    /// Standard output and standard error together.
    lines: Receiver<String>,
}

impl Watcher {
    fn start(scratch: &Scratch, line: &str) -> Watcher {
        let (reader, writer) = std::io::pipe().unwrap();
        let mut check = command(&scratch.path(""));
        check.args(words(line)).stdout(writer.try_clone().unwrap()).stderr(writer);
        let (sender, lines) = channel();
        let mut printed = BufReader::new(reader).lines().map_while(Result::ok);
        std::thread::spawn(move || printed.try_for_each(|line| sender.send(line)));
        Watcher { child: check.spawn().unwrap(), lines }
    }

    #[track_caller]
    fn prints(&self, wanted: &str) {
        let mut seen = String::new();
        while !seen.contains(wanted) {
            match self.lines.recv_timeout(PATIENCE) {
                Ok(line) => seen += &(line + "\n"),
                Err(_) => panic!("`{wanted}` did not follow:\n{seen}"),
            }
        }
    }

    #[track_caller]
    fn round(&self, wanted: &str) {
        self.prints(wanted);
        self.prints("watching p.fsol");
    }

    fn interrupt(mut self) -> Option<i32> {
        let kill = format!("kill -INT {}", self.child.id());
        assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        self.child.wait().unwrap().code()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Saves as an editor does, by renaming.
fn save(scratch: &Scratch, name: &str, text: &str) {
    scratch.write("saving", text);
    std::fs::rename(scratch.path("saving"), scratch.path(name)).unwrap();
}

#[test]
fn every_save_of_the_file_or_an_import_is_checked() {
    let scratch = Scratch::with(ELECTION);
    let watcher = Watcher::start(&scratch, "check p.fsol -n 3 --watch --html p.html");
    watcher.round("Every property holds");
    save(&scratch, "p.fsol", &format!("{ELECTION}L, F -> F, G\n"));
    watcher.round("p.fsol:7:12");
    save(&scratch, "p.fsol", &format!("{ELECTION}import \"more.fsol\"\n"));
    watcher.round("cannot import");
    save(&scratch, "more.fsol", "states G\n");
    watcher.round("never reached: G");
    save(&scratch, "more.fsol", "states G\nG, G -> G, H\n");
    watcher.round("more.fsol:2");
    std::fs::remove_file(scratch.path("p.fsol")).unwrap();
    watcher.round("cannot read p.fsol");
    save(&scratch, "p.fsol", &format!("{ELECTION}L, F -> F, F\n"));
    watcher.round("Violated: elects.");
    assert!(scratch.read("p.html").contains("Violated: elects."));
    assert_eq!(watcher.interrupt(), Some(1));
}

#[test]
fn a_save_cuts_short_a_check_that_would_not_end() {
    let endless = format!("{ELECTION}sizes 10^15\nproperty bound: expected steps until silent > 0");
    let scratch = Scratch::with(&endless);
    let watcher = Watcher::start(&scratch, "check p.fsol --watch --max-memory 2G");
    watcher.prints("`check` leaves bound");
    save(&scratch, "p.fsol", &format!("{ELECTION}sizes 3\n"));
    watcher.prints("interrupted");
    watcher.round("Every property holds");
    assert_eq!(watcher.interrupt(), Some(0));
}

#[test]
fn only_a_file_can_be_watched() {
    let ran = Scratch::new().fairsol(&words("check square -n 4 --watch")).exits(2);
    assert!(ran.stderr.contains("cannot watch square"), "{}", ran.stderr);
}
