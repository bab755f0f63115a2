//! Finding a protocol's files and handing them to the right front end.

use std::path::Path;

use super::terminal;
use crate::error::{Diagnostic, Error, Result};
use crate::formats;
use crate::ir::Protocol;
use crate::lang::{self, Addition, BUNDLED};
use crate::trace::Trace;

/// `params` names the parameters that will be set.
pub fn load(file: &Path, additions: &[Addition], params: &[&str]) -> Result<Protocol> {
    let loaded =
        formats::load(file, additions, params).map_err(|error| unless_a_trace(file, error))?;
    if file.extension().is_some()
        && !file.is_file()
        && loaded.protocol.sources[0].name.starts_with(BUNDLED)
    {
        // It may be the user's own file that was meant, in another folder.
        terminal::note(&format!("there is no file {}; using the bundled spec", file.display()));
    }
    note_namesakes(&loaded.protocol);
    loaded.notes.iter().for_each(|note| terminal::note(note));
    Ok(loaded.protocol)
}

fn unless_a_trace(file: &Path, error: Error) -> Error {
    let name = file.display().to_string();
    if file.is_file() && lang::read_text(file).is_ok_and(|t| Trace::from_file(&name, &t).is_ok()) {
        let mistaken = Diagnostic::new(format!("{name} is a trace, not a protocol"));
        return mistaken.help("`fairsol replay` and `fairsol export --to itf` read it").into();
    }
    error
}

/// `import "line"` takes the bundled spec even where the user has a different `line.fsol`.
fn note_namesakes(protocol: &Protocol) {
    let folder = Path::new(&protocol.sources[0].name).parent().unwrap_or(Path::new(""));
    for path in protocol.sources.iter().filter_map(|source| source.name.strip_prefix(BUNDLED)) {
        let own = folder.join(path);
        let unread = |text: String| protocol.sources.iter().all(|source| source.text != text);
        if own.is_file() && lang::read_protocol(&own).is_ok_and(unread) {
            let own = own.display();
            terminal::note(&format!(
                "importing the bundled {path}, not {own}; an `import` of your own file needs its ending"
            ));
        }
    }
}
