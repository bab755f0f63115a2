//! The specs that are compiled into the binary.

use include_dir::{Dir, include_dir};
use itertools::Itertools;

use super::files::{BUNDLED, base_name};
use crate::error::Diagnostic;
use crate::ir::Source;

static SPECS: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/specs");

/// The extensions of protocols. Other files, such as snapshots, lie beside them.
const EXTENSIONS: [&str; 3] = ["fsol", "prop", "pp"];

#[derive(Clone, Copy, Debug)]
pub struct Bundled {
    /// Its path within `specs/`.
    pub path: &'static str,
    text: &'static str,
}

/// Every bundled file, in order of name.
pub fn bundled() -> Vec<Bundled> {
    let (mut found, mut folders) = (Vec::new(), vec![&SPECS]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        found.extend(folder.files().filter_map(|file| {
            let spec = Bundled { path: file.path().to_str()?, text: file.contents_utf8()? };
            EXTENSIONS.contains(&spec.path.rsplit_once('.')?.1).then_some(spec)
        }));
    }
    found.sort_by_key(Bundled::name);
    found
}

impl Bundled {
    /// The spec with this name or path.
    pub fn named(name: &str) -> Option<Bundled> {
        bundled().into_iter().find(|spec| spec.name() == name || spec.path == name)
    }

    /// What a user calls it: its path, without `.fsol`.
    pub fn name(&self) -> &'static str {
        self.path.strip_suffix(".fsol").unwrap_or(self.path)
    }

    pub fn source(&self) -> Source {
        Source { name: format!("{BUNDLED}{}", self.path), text: self.text.replace("\r\n", "\n") }
    }

    /// The first sentence of the comment at its top.
    pub fn summary(&self) -> String {
        let comment = self.text.lines().map_while(|line| line.strip_prefix('#')).map(str::trim);
        let paragraph = comment.take_while(|line| !line.is_empty()).join(" ");
        paragraph.split(". ").next().unwrap_or_default().trim_end_matches('.').to_owned()
    }

    /// Whether it is only a part for other files to import.
    pub fn is_part(&self) -> bool {
        self.path.ends_with(".fsol") && !self.text.lines().any(|l| l.starts_with("protocol "))
    }

    /// Adds to a complaint about `name` the bundled spec that it may have meant.
    pub fn suggest(name: &str, complaint: Diagnostic) -> Diagnostic {
        let stem = base_name(name.strip_suffix(".fsol").unwrap_or(name));
        let distance = |spec: &Bundled| strsim::osa_distance(stem, base_name(spec.name()));
        let nearest = bundled().into_iter().min_by_key(|spec| (distance(spec), spec.path.len()));
        complaint.help(match nearest.filter(|spec| distance(spec) <= stem.len() / 4) {
            Some(spec) => format!("did you mean the bundled spec `{}`?", spec.name()),
            None => "`fairsol specs` lists the bundled specs".to_owned(),
        })
    }
}
