//! The sorted graph of a load.
