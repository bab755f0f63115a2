//! Snapshots, differences and mutants of a protocol, built on the explorer.
