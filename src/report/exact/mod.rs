//! Reports: exact.
