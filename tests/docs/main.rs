//! The README and the pages under `docs/`: their commands run as shown, and their links lead somewhere.

#[path = "../common/mod.rs"]
mod common;

mod commands;
mod console;
mod links;

use std::path::{Path, PathBuf};

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in folder.read_dir().into_iter().flatten() {
        let path = entry.unwrap().path();
        if path.ends_with("node_modules") {
            continue;
        }
        files.extend(if path.is_dir() { files_under(&path) } else { vec![path] });
    }
    files.sort();
    files
}

/// Each page's path from the root, with its text. `PAGE=tutorial` keeps those whose path has that word.
fn pages() -> Vec<(String, String)> {
    let (root, wanted) = (common::root(), std::env::var("PAGE").unwrap_or_default());
    let paths = files_under(&root.join("docs")).into_iter().chain([root.join("README.md")]);
    let pages: Vec<_> = paths
        .map(|path| path.strip_prefix(root).unwrap().display().to_string())
        .filter(|name| name.ends_with(".md") && name.contains(&wanted))
        .map(|name| (name.clone(), std::fs::read_to_string(root.join(name)).unwrap()))
        .collect();
    assert!(!pages.is_empty(), "no page has `{wanted}` in its path");
    pages
}
