//! Reports: simulate.
