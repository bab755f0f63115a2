//! Reports: prove.
