//! Configurations and traces as pictures: a page with a player, SVG, TikZ, and a graph as DOT.
//!
//! Whatever is drawn is a [`Story`]. `figure` lays one out as marks, which `svg` and `tikz` write
//! down; `film` packs one for the page's script. Text from a user's file is escaped in exactly one
//! place for each format, as it is written.

mod dot;
mod figure;
mod film;
mod gallery;
mod layout;
mod marks;
mod page;
mod palette;
mod panel;
mod story;
mod svg;
mod tikz;

pub use dot::dot;
pub use figure::{Frame, figure};
pub use marks::Drawing;
pub use page::Page;
pub use story::Story;
pub use svg::svg;
pub use tikz::tikz;
