//! Colour, and files that are written whole or not at all.

use crate::common::{Scratch, command, finish};
use crate::{ELECTION, words};

const OUTPUTS: [&str; 5] = ["--html", "--svg", "--tikz", "--dot", "--trace"];

fn faulty() -> Scratch {
    Scratch::with(&format!("{ELECTION}L, F -> F, F\n"))
}

#[test]
fn a_pipe_gets_colour_only_if_forced_and_never_in_files_or_json() {
    let scratch = faulty();
    let printed = |more: &str, variables: &[&str]| {
        let mut check = command(&scratch.path(""));
        check.env_remove("NO_COLOR").envs(variables.iter().map(|name| (name, "1")));
        finish(check.args(words(&format!("check p.fsol -n 3 {more}")))).exits(1).stdout
    };
    assert!(!printed("", &[]).contains('\x1b'));
    assert!(printed("", &["CLICOLOR_FORCE"]).contains("\x1b[31mviolated"));
    assert_eq!(printed("", &["CLICOLOR_FORCE", "NO_COLOR"]), printed("", &[]));
    for option in OUTPUTS {
        let json = printed(&format!("--json {option} file"), &["CLICOLOR_FORCE"]);
        let both = json + &scratch.read("file");
        assert!(!both.contains('\x1b') && !both.contains("u001b"), "{option}");
    }
}

#[test]
fn a_path_that_cannot_serve_is_refused_before_the_check() {
    let scratch = faulty();
    let before = scratch.read("p.fsol");
    for option in OUTPUTS {
        for (path, why) in [
            ("no/file", "its folder does not exist"),
            (".", "it is a folder"),
            ("./p.fsol", "it holds the protocol"),
        ] {
            let ran = scratch.fairsol(&["check", "p.fsol", "-n", "3", option, path]).exits(2);
            assert!(ran.stderr.contains(why) && ran.stdout.is_empty(), "{option}: {}", ran.stderr);
        }
    }
    assert_eq!(scratch.read("p.fsol"), before);

    scratch.fairsol(&words("check p.fsol -n 3 --trace t.json")).exits(1);
    for line in ["check p.fsol -n 3 --svg x --dot ./x", "replay t.json --html t.json"] {
        assert!(scratch.fairsol(&words(line)).exits(2).stderr.contains("two purposes"), "{line}");
    }
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_half_way_leaves_the_old_file() {
    for option in OUTPUTS {
        let scratch = faulty();
        scratch.write("file", "old");
        // No file may grow beyond one block, as on a disk that is nearly full.
        let script =
            format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" check p.fsol -n 20 {option} file");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_fairsol")]).current_dir(scratch.path(""));
        assert!(finish(&mut shell).exits(2).stderr.contains("cannot write file"), "{option}");
        assert_eq!(scratch.read("file"), "old");
        assert_eq!(scratch.path("").read_dir().unwrap().count(), 2, "no stray file is left");
    }
}

#[cfg(unix)]
#[test]
fn a_link_and_its_permissions_survive() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let scratch = faulty();
    scratch.write("real.svg", "old");
    std::fs::set_permissions(scratch.path("real.svg"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.svg", scratch.path("link.svg")).unwrap();
    scratch.fairsol(&words("check p.fsol -n 3 --svg link.svg")).exits(1);
    assert!(scratch.path("link.svg").is_symlink() && scratch.read("real.svg").starts_with("<svg"));
    assert_eq!(scratch.path("real.svg").metadata().unwrap().permissions().mode() & 0o777, 0o640);
}
