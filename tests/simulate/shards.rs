//! Shards add up to what one process gives, and `merge` refuses anything less.

use std::fs;

use serde_json::Value;

use crate::common::{Scratch, command, fairsol, finish};
use crate::{COIN, LINE, MAJORITY};

const JOB: &str = "simulate p.fsol -n 5,6 --runs 30 --seed 1";

fn shard(scratch: &Scratch, job: &str, index: u32, count: u32) -> Value {
    scratch.line(&format!("{job} --shard {index}/{count} --json")).exits(0).json()
}

fn sharded(text: &str, job: &str, count: u32) -> Scratch {
    let scratch = Scratch::with(text);
    (0..count).for_each(|index| drop(shard(&scratch, job, index, count)));
    scratch
}

#[test]
fn merged_shards_are_the_result_of_one_process() {
    let counting = include_str!("../../specs/counting-upper-bound.fsol");
    let claim = format!("{COIN}property claim: won <= 0.4\n");
    for (text, job, files, count) in [
        (MAJORITY, JOB, "--trace a --csv b --plot c --histogram", 4),
        (LINE, "simulate p.fsol -n 2..6 --runs 2 --seed 9 --max-steps 30", "--csv a", 7),
        (&claim, "simulate p.fsol --only claim -p wins=10,30 --runs 900 --seed 1", "", 2),
        (MAJORITY, "check p.fsol -n 2..7", "--trace a", 3),
        (LINE, "check p.fsol -n 1..5 --no-reduce --max-configurations 50", "", 2),
        (counting, "exact p.fsol -n 5..7 -p headstart=2,3 --fractions", "--csv a --plot b", 4),
    ] {
        let scratch = sharded(text, job, count);
        for options in [files, "--json"] {
            let [merged, whole] = ["merge", job].map(|command| {
                let ran = scratch.line(&format!("{command} {options}"));
                let written =
                    ["a", "b", "c"].map(|name| fs::read_to_string(scratch.path(name)).ok());
                ["a", "b", "c"].iter().for_each(|name| drop(fs::remove_file(scratch.path(name))));
                (ran.code, ran.stdout, written)
            });
            assert!(whole.0 != 2 && merged == whole, "{job}:\n{merged:?}\n{whole:?}");
        }
    }
}

#[test]
fn merge_names_every_shard_that_it_refuses() {
    let scratch = sharded(MAJORITY, JOB, 9);
    let name = |index: u32| format!("shards/{index}-of-9.shard");
    let text = |index| scratch.read(&name(index));
    scratch.write("shards/copy.shard", text(1));
    scratch.write(&name(2), &text(2)[..text(2).len() - 200]);
    scratch.write(&name(3), text(3).replacen("\"reached\":", "\"reached\":1", 1));
    (4..7).for_each(|index| fs::remove_file(scratch.path(&name(index))).unwrap());
    shard(&scratch, "simulate p.fsol -n 5,6 --runs 30 --seed 2", 5, 9);
    shard(&scratch, "simulate p.fsol -n 5 --runs 30 --seed 1", 6, 9);
    shard(&scratch, JOB, 0, 2);
    scratch.write("p.fsol", MAJORITY.replace("B, U -> B, B", "B, U -> B, A"));
    shard(&scratch, JOB, 4, 9);
    scratch.write(&name(7), &text(7)[..50]);
    scratch.write("shards/later.shard", text(8).replace("\"format\":1", "\"format\":2"));
    let ran = scratch.line("merge shards p.fsol").exits(2);
    assert_eq!(ran.stdout, "");
    insta::assert_snapshot!(ran.stderr);
}

#[test]
fn a_rerun_does_only_what_is_missing() {
    for (job, pieces) in [(JOB, 30), ("check p.fsol -n 2..7", 3), ("exact p.fsol -n 2..7", 3)] {
        let (scratch, name) = (sharded(MAJORITY, job, 2), "shards/1-of-2.shard");
        let whole = scratch.read(name);
        let line_ends = Vec::from_iter(whole.match_indices('\n').map(|(at, _)| at + 1));
        for (length, kept) in [
            (whole.len(), pieces),
            (whole.len() - 9, pieces),
            (line_ends[2] + 5, 2),
            (line_ends[1], 1),
            (line_ends[0] - 1, 0),
            (7, 0),
        ] {
            scratch.write(name, &whole[..length]);
            assert_eq!(scratch.line("merge").code == 2, length < whole.len());
            let rerun = shard(&scratch, job, 1, 2);
            assert_eq!([&rerun["kept"], &rerun["done"]], [kept, pieces - kept], "{job}");
            assert_eq!(scratch.read(name), whole);
        }
        scratch.write(name, whole.replacen("\"instance\":1", "\"instance\":0", 1));
        assert_eq!(shard(&scratch, job, 1, 2)["done"], pieces);
        assert_eq!(scratch.read(name), whole);
    }
}

#[test]
fn a_rerun_tries_again_what_a_limit_cut_short() {
    let job = "check p.fsol -n 2,3,12";
    let scratch = sharded(MAJORITY, &format!("{job} --max-configurations 15"), 1);
    assert_eq!(scratch.results("merge")[2]["complete"], false);
    assert_eq!(shard(&scratch, job, 0, 1)["done"], 1);
    assert_eq!(scratch.line("merge").stdout, scratch.line(job).stdout);

    let scratch = Scratch::with(MAJORITY);
    scratch.line(&format!("{JOB} --shard 0/1 --timeout 0")).exits(3);
    assert!(
        scratch
            .line("merge")
            .exits(2)
            .stderr
            .contains("shard 0/1 in shards/0-of-1.shard is cut short")
    );
    shard(&scratch, JOB, 0, 1);
    assert_eq!(scratch.line("merge").stdout, scratch.line(JOB).stdout);
}

#[test]
fn a_shard_never_overwrites_what_is_not_its_own() {
    let (scratch, name) = (sharded(MAJORITY, JOB, 1), "shards/0-of-1.shard");
    let whole = scratch.read(name);
    let other = scratch.line("check p.fsol -n 5,6 --shard 0/1").exits(2);
    assert!(other.stderr.contains("is from `simulate"), "{}", other.stderr);
    scratch.line(&format!("merge --csv {name}")).exits(2);
    let held = fs::File::open(scratch.path(name)).unwrap();
    held.lock().unwrap();
    assert!(
        scratch.line(&format!("{JOB} --shard 0/1")).exits(2).stderr.contains("another process")
    );
    assert_eq!(scratch.read(name), whole);
    scratch.write("shards/0-of-2.shard", "notes");
    scratch.line(&format!("{JOB} --shard 0/2")).exits(2);
    assert_eq!(scratch.read("shards/0-of-2.shard"), "notes");
}

#[test]
fn the_launcher_says_which_shard_this_is() {
    let scratch = Scratch::with(MAJORITY);
    let under = |shard: &str, variables: &str| {
        let mut command = command(&scratch.path(""));
        command.env_clear().envs(variables.split(' ').filter_map(|pair| pair.split_once('=')));
        finish(command.args(JOB.split(' ')).args(["--shard", shard, "--json"]))
    };
    let array =
        |id: u32, rest: &str| format!("SLURM_ARRAY_TASK_ID={id} SLURM_ARRAY_TASK_COUNT=4 {rest}");
    for (shard, variables, index) in [
        ("mpi", "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=4", 1),
        ("slurm", "SLURM_PROCID=2 SLURM_NTASKS=4", 2),
        ("slurm", &array(4, "SLURM_ARRAY_TASK_MIN=1 SLURM_PROCID=0 SLURM_NTASKS=1"), 3),
        ("slurm", &array(10, "SLURM_ARRAY_TASK_STEP=5 SLURM_ARRAY_TASK_MAX=15"), 2),
        ("0/4", "OMPI_COMM_WORLD_RANK=1 OMPI_COMM_WORLD_SIZE=2", 0),
    ] {
        let done = under(shard, variables).exits(0).json();
        assert_eq!([&done["shard"], &done["of"]], [index, 4], "{variables}");
    }
    for (shard, variables, cause) in [
        ("mpi", "", "OMPI_COMM_WORLD_RANK is not set"),
        ("slurm", "SLURM_PROCID=x", "not a number"),
        ("slurm", &array(1, "SLURM_ARRAY_TASK_MAX=9"), "evenly spaced"),
        ("4/4", "", "numbered 0 to 3"),
        ("0/0", "", "at least one"),
        ("3", "", "write I/K"),
    ] {
        assert!(under(shard, variables).exits(2).stderr.contains(cause), "{cause}");
    }
}

#[test]
fn options_that_a_shard_or_a_merge_cannot_honour_are_refused() {
    let scratch = sharded(MAJORITY, "check p.fsol -n 3", 1);
    for (line, cause) in [
        ("simulate p.fsol -n 5 --shard 0/2", "needs a --seed"),
        ("simulate p.fsol -n 5 --seed 1 --shard 0/2 --csv a", "too little for --csv"),
        ("check p.fsol -n 5 --shard 0/2 --html a", "too little for a picture"),
        ("exact p.fsol -n 5 --shard-dir a", "--shard"),
        ("merge --plot a", "`check`, which has no --plot"),
        ("merge .", "has no .shard file"),
        ("merge absent", "cannot read absent"),
    ] {
        assert!(scratch.line(line).exits(2).stderr.contains(cause), "{line}");
    }
}

#[test]
fn shards_in_format_1_are_still_merged() {
    let merged = |command: &str| {
        let folder = format!("tests/simulate/format-1/{command}");
        fairsol(&["merge", &folder, "--json"]).json()["results"][1].clone()
    };
    assert_eq!(merged("check")["properties"]["majority_wins"]["verdict"], "violated");
    assert_eq!(merged("exact")["measures"]["right"]["fraction"], "3/4");
    assert_eq!(merged("simulate")["measures"]["time"]["runs"], 6);
}
