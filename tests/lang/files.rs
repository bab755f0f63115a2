//! Imports, bundled specs, and the sources that a trace holds.

use insta::assert_snapshot;

use crate::common::{Scratch, root};
use crate::{protocols_in, read};

const MAIN: &str = "model population\ninit rest a\nproperty p: always count(c) == 0\n";

fn tree() -> Scratch {
    let scratch = Scratch::new();
    let imports = "import \"left.fsol\"\nimport \"../lib/right.fsol\"\nparam k = 2\n";
    scratch.write("src/main.fsol", format!("{imports}{MAIN}"));
    scratch.write("src/left.fsol", "import \"../lib/base.fsol\"\na, a -> b, b\ninit rest b");
    scratch.write("lib/right.fsol", "import \"base.fsol\"\nstates b\nb, b -> c, c if k == 2");
    scratch.write(
        "lib/base.fsol",
        "param k = 1\nassume k > 0\nstates a, b, c\nproperty ignored: terminates",
    );
    scratch
}

#[test]
fn a_file_is_imported_once_and_the_importer_has_the_last_word() {
    let json = tree().fairsol(&["check", "src/main.fsol", "-n2", "--json"]).exits(1).json();
    let properties = json["results"][0]["properties"].as_object().unwrap();
    assert_eq!(Vec::from_iter(properties.keys()), ["p"]);
    assert_eq!(properties["p"]["prefix"], 2);
    tree().fairsol(&["check", "src/main.fsol", "-n2", "-pk=1"]).exits(0);
    let assumed = tree().fairsol(&["check", "src/main.fsol", "-n2", "-pk=0"]).exits(2);
    assert!(assumed.stderr.contains("rules out") && assumed.stderr.contains("lib/base.fsol:2"));
}

#[test]
fn a_trace_replays_from_its_own_sources_alone() {
    let scratch = tree();
    scratch.write("src/square.fsol", "import \"square\"\ninit Lu, rest q0");
    let absolute = scratch.path("src/main.fsol");
    let added = "--property=added: always largest < 2";
    let inputs: [&[&str]; 6] = [
        &["src/main.fsol"],
        &["./lib/../src/main.fsol", "--property=added: always count(b) < k", "--only=added"],
        &[absolute.to_str().unwrap()],
        &["src/square.fsol", added],
        &["line", added],
        &["counting-upper-bound", "-pheadstart=1", "--property=p: always halted == 0"],
    ];
    for input in inputs {
        scratch.fairsol(&[&["check", "-n2", "--trace=t.json"], input].concat()).exits(1);
        let here = scratch.fairsol(&["replay", "t.json"]).exits(1).stdout;
        // Files of the same names lie in wait, and must not be read.
        let elsewhere = Scratch::new();
        for name in ["src/main.fsol", "src/left.fsol", "lib/base.fsol", "src/square", "line"] {
            elsewhere.write(name, "spoilt");
        }
        elsewhere.write("t.json", scratch.read("t.json"));
        assert_eq!(elsewhere.fairsol(&["replay", "t.json"]).exits(1).stdout, here, "{input:?}");
    }
}

#[test]
fn a_trace_that_lacks_an_import_reads_no_file() {
    let scratch = tree();
    scratch.fairsol(&["check", "src/main.fsol", "-n2", "--trace=t.json"]).exits(1);
    let mut trace: serde_json::Value = scratch.read("t.json").parse().unwrap();
    trace["sources"].as_array_mut().unwrap().pop();
    scratch.write("t.json", trace.to_string());
    assert!(scratch.fairsol(&["replay", "t.json"]).exits(2).stderr.contains("cannot import"));
}

#[test]
fn faults_in_imports_name_their_own_files() {
    let mut shown = Vec::new();
    for (file, text) in [
        ("lib/base.fsol", "import \"../src/main.fsol\""),
        ("lib/right.fsol", "import \"gone.fsol\""),
        ("lib/right.fsol", "states b(k: bool)\nmodel network"),
        ("lib/right.fsol", "then \"base.fsol\" with a -> b"),
    ] {
        let scratch = tree();
        scratch.write(file, text);
        shown.push(scratch.fairsol(&["table", "src/main.fsol"]).exits(2).stderr);
    }
    assert_snapshot!(shown.join("\n"));
}

#[test]
fn every_spec_is_bundled_listed_and_usable_anywhere() {
    let scratch = Scratch::new();
    let listed = scratch.fairsol(&["specs", "--json"]).exits(0).json();
    for path in protocols_in("specs") {
        let name = path.strip_prefix(root().join("specs")).unwrap().with_extension("");
        let name = name.to_str().unwrap();
        let entry = listed["specs"].as_array().unwrap().iter().find(|entry| entry["name"] == name);
        assert_ne!(
            entry.unwrap_or_else(|| panic!("{name} is not listed"))["summary"],
            "",
            "{name}"
        );
        assert_eq!(scratch.fairsol(&["specs", name]).exits(0).stdout, read(&path));
        // A copy finds what the spec imports.
        scratch.write("copy.fsol", read(&path));
        let [copy, bundled] =
            ["copy.fsol", name].map(|file| scratch.fairsol(&["table", file]).exits(0));
        assert_eq!(copy.stdout, bundled.stdout);
    }
    scratch.fairsol(&["check", "square", "-n4"]).exits(0);
}

#[test]
fn a_file_comes_before_the_bundled_spec_of_its_name() {
    let scratch = Scratch::new();
    scratch.write("square.fsol", "protocol mine\nmodel population\nstates a\ninit a");
    assert!(scratch.fairsol(&["table", "square.fsol"]).stdout.contains("protocol mine"));
    assert!(scratch.fairsol(&["table", "line.fsol"]).stderr.contains("using the bundled spec"));
    for arguments in [["specs", "sqaure"], ["table", "specs/square.fsol"]] {
        let help = scratch.fairsol(&arguments).exits(2).stderr;
        assert!(help.contains("did you mean the bundled spec `square`?"), "{help}");
    }
}
