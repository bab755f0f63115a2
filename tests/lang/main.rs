//! The `.fsol` language, `fairsol table` and `fairsol specs`.

#[path = "../common/mod.rs"]
mod common;

mod errors;
mod expressions;
mod files;
mod flat;
mod fuzz;
mod limits;
mod tables;
mod typography;

use std::path::{Path, PathBuf};

/// The protocols in a folder of the repository and below it, without the parts that they import.
fn protocols_in(folder: &str) -> Vec<PathBuf> {
    let (mut found, mut pending) = (Vec::new(), vec![common::root().join(folder)]);
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "fsol")
            && read(&path).lines().any(|line| line.starts_with("protocol "))
        {
            found.push(path);
        }
    }
    assert!(!found.is_empty(), "no protocols in {folder}");
    found.sort();
    found
}

fn read(path: &Path) -> String {
    std::fs::read_to_string(path).unwrap()
}
