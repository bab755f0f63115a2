//! The configuration graph, its terminal classes, and the verdicts.
