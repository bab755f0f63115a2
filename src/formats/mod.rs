//! Other tools' protocol files, to and from the IR.
