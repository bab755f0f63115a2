//! Finding a protocol's files and handing them to the right front end.

use std::path::Path;

use crate::error::Result;
use crate::ir::Protocol;
use crate::lang::{self, Addition};

pub fn load(file: &Path, additions: &[Addition]) -> Result<Protocol> {
    lang::load(file, additions)
}
