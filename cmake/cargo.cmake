# Finds Rust, and defines rdfbulk_cargo(), rdfbulk_cargo_output and rdfbulk_system_libraries.

find_program(RDFBULK_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT RDFBULK_CARGO)
  message(FATAL_ERROR "rdfbulk is built by Rust's cargo. Install it, or set RDFBULK_CARGO to its path.")
endif()
get_filename_component(cargo_directory "${RDFBULK_CARGO}" DIRECTORY)
find_program(RDFBULK_RUSTC rustc HINTS "${cargo_directory}" REQUIRED)

set(target_flag "")
if(RDFBULK_CARGO_TARGET)
  set(target_flag "--target=${RDFBULK_CARGO_TARGET}")
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "To cross-compile rdfbulk, set RDFBULK_CARGO_TARGET to a Rust target triple.")
endif()

string(REGEX REPLACE "^dev$" debug profile_directory "${RDFBULK_CARGO_PROFILE}")
get_filename_component(rdfbulk_cargo_output
  "${RDFBULK_CARGO_TARGET_DIR}/${RDFBULK_CARGO_TARGET}/${profile_directory}" ABSOLUTE)

# Adds a target that always runs cargo, which knows what is out of date, and keeps a copy of the
# file that it makes. The copy changes only when the file does.
function(rdfbulk_cargo target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "FILE" "ARGUMENTS")
  add_custom_target(${target}
    COMMAND "${RDFBULK_CARGO}" ${arg_ARGUMENTS} --locked "--profile=${RDFBULK_CARGO_PROFILE}"
      "--target-dir=${RDFBULK_CARGO_TARGET_DIR}" ${target_flag}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different
      "${rdfbulk_cargo_output}/${arg_FILE}" "${PROJECT_BINARY_DIR}/rust/${arg_FILE}"
    BYPRODUCTS "${PROJECT_BINARY_DIR}/rust/${arg_FILE}"
    WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}"
    USES_TERMINAL VERBATIM)
endfunction()

# The codecs are built in, so the library needs only what Rust's standard library does.
set(probe "${PROJECT_BINARY_DIR}/rust/probe")
file(WRITE "${probe}.rs" "")
execute_process(
  COMMAND "${RDFBULK_RUSTC}" "${probe}.rs" --crate-type=staticlib -o "${probe}.a"
    --print=native-static-libs ${target_flag}
  ERROR_VARIABLE report)
file(REMOVE "${probe}.rs" "${probe}.a")
if(NOT report MATCHES "native-static-libs: ([^\n]*)")
  message(FATAL_ERROR "rustc does not name its system libraries:\n${report}")
endif()
separate_arguments(rdfbulk_system_libraries UNIX_COMMAND "${CMAKE_MATCH_1}")
# The compiler adds these itself, and -lgcc_s would rule out a wholly static program.
list(REMOVE_ITEM rdfbulk_system_libraries -lc -lgcc_s -lSystem)
