//! Reports: sweep.
