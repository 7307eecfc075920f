# A toolchain file for aarch64 Linux, with the cross compilers of Debian and Ubuntu:
#
#   cmake -S . -B build -DCMAKE_TOOLCHAIN_FILE=cmake/aarch64-linux-gnu.cmake

set(CMAKE_SYSTEM_NAME Linux)
set(CMAKE_SYSTEM_PROCESSOR aarch64)
set(CMAKE_C_COMPILER aarch64-linux-gnu-gcc)
set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
set(RDFBULK_CARGO_TARGET aarch64-unknown-linux-gnu CACHE STRING "The Rust target triple")

# With an emulator, the command can write its manual pages and shell completions.
find_program(RDFBULK_QEMU qemu-aarch64)
if(RDFBULK_QEMU)
  set(CMAKE_CROSSCOMPILING_EMULATOR "${RDFBULK_QEMU}" -L /usr/aarch64-linux-gnu)
endif()
