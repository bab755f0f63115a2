//! `fairsol new` and `fairsol completions`.

use crate::common::{Scratch, fairsol};
use crate::{assert_has, assert_refused};

#[test]
fn each_starter_passes_and_has_a_measure() {
    let scratch = Scratch::new();
    for model in ["population", "network", "grid2d", "grid3d"] {
        scratch.fairsol(&["new", model, "--model", model]).exits(0);
        let file = format!("{model}.fsol");
        assert_has(&scratch.read(&file), &format!("\nmodel {model} "));
        assert_has(&scratch.fairsol(&["check", &file]).exits(0).stdout, "Every property holds");
        assert_has(&scratch.fairsol(&["exact", &file, "-n3"]).exits(0).stdout, "time");
    }
}

#[test]
fn any_name_gives_a_file_that_loads() {
    let scratch = Scratch::new();
    scratch.write("folder/other", "");
    for (name, protocol) in
        [("my line #2.fsol", "my_line_2"), ("folder/3d", "s3d"), ("v1.2", "v1_2")]
    {
        scratch.fairsol(&["new", name]).exits(0);
        let file = format!("{}.fsol", name.trim_end_matches(".fsol"));
        assert_eq!(
            scratch.fairsol(&["check", &file, "--json"]).exits(0).json()["protocol"],
            protocol
        );
    }
    assert_refused(scratch.fairsol(&["new", "folder/"]), "is no name");
    assert_refused(scratch.fairsol(&["new", "nowhere/p"]), "cannot write");
}

#[test]
fn a_file_is_never_overwritten() {
    let scratch = Scratch::with("mine");
    assert_refused(scratch.fairsol(&["new", "p"]), "p.fsol exists already");
    assert_eq!(scratch.read("p.fsol"), "mine");
}

#[test]
fn each_shell_gets_the_commands_and_their_options() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = fairsol(&["completions", shell]).exits(0).stdout;
        assert_has(&script, "mutate");
        assert_has(&script, "no-reduce");
    }
}

#[test]
#[cfg(unix)]
fn bash_completes_a_command_and_a_value() {
    let scratch = Scratch::new();
    scratch.write("script", fairsol(&["completions", "bash"]).exits(0).stdout);
    let ask = "source \"$0\"; COMP_WORDS=(\"$@\"); COMP_CWORD=$(($# - 1)); \
        _fairsol fairsol \"${COMP_WORDS[COMP_CWORD]}\" \"${COMP_WORDS[COMP_CWORD - 1]}\"; \
        echo \"${COMPREPLY[@]}\"";
    for (line, wanted) in [("fairsol mut", "mutate\n"), ("fairsol export --to d", "drn\n")] {
        let mut bash = std::process::Command::new("bash");
        bash.args(["-c", ask]).arg(scratch.path("script")).args(line.split(' '));
        assert_eq!(crate::common::finish(&mut bash).exits(0).stdout, wanted);
    }
}
