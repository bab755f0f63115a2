//! Table checks and proofs for every n, with Z3.
