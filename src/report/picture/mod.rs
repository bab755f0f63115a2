//! Reports: picture.
