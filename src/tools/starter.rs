//! The protocols with which `new` starts a file. Each passes `check` as it is.

use crate::formats;

/// Each model's name, and the text that follows the `protocol` line.
pub const STARTERS: [(&str, &str); 4] = [
    ("grid2d", include_str!("starters/grid2d.fsol")),
    ("grid3d", include_str!("starters/grid3d.fsol")),
    ("network", include_str!("starters/network.fsol")),
    ("population", include_str!("starters/population.fsol")),
];

/// The starter for a model, called by the nearest thing to `name` that the language takes.
pub fn text(name: &str, model: &str) -> Option<String> {
    let (_, body) = STARTERS.iter().find(|(known, _)| *known == model)?;
    Some(format!("protocol {}\n{body}", formats::title(name)))
}
