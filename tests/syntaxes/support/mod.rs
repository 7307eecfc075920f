//! What the tests share: loading and comparing, and random graphs written in each syntax.

pub mod graph;
pub mod harness;
pub mod random;
pub mod tree;
pub mod writers;
