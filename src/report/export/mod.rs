//! Reports: export.
