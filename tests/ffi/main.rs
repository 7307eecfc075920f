//! Compiles and runs the programs in `ffi-tests/`, and guards the header and the ABI.
//!
//! | Variable | Effect |
//! | --- | --- |
//! | `CC`, `CXX` | The compilers |
//! | `RDFBULK_TEST_FLAGS` | More flags for them, such as `-fsanitize=address` |
//! | `RDFBULK_TEST_LIBRARY` | The absolute path of another build of the shared library |
//! | `RDFBULK_TEST_RUNNER` | A command in front of each program, such as `valgrind` |
//! | `RDFBULK_UPDATE_HEADER=1` | Writes the generated header to `include/` |

#![cfg(unix)]

mod abi;
mod dumps;
mod header;
mod manual;
#[path = "../dumps/pack.rs"]
#[allow(dead_code, reason = "the other test crates use the rest")]
mod pack;
mod programs;
mod toolchain;
