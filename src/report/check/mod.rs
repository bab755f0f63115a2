//! Reports: check.
