//! Cargo locks only a package that has a target.
