//! The small public API.
