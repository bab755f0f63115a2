//! Protocols, chains and traces in other tools' formats. `docs/formats.md` describes each.

mod chain;
mod formula;
mod ir;
mod itf;
mod meetings;
mod prism;
mod queries;
mod tree;

pub use chain::Labelled;
pub use ir::ir;
pub use itf::itf;
pub use prism::prism;
pub use queries::Queries;
