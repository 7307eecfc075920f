# Finds Rust, and defines rdfbulk_cargo() and rdfbulk_system_libraries.

find_program(RDFBULK_CARGO cargo HINTS "$ENV{CARGO_HOME}/bin" "$ENV{HOME}/.cargo/bin")
if(NOT RDFBULK_CARGO)
  message(FATAL_ERROR "rdfbulk is built by Rust's cargo. Install it, or set RDFBULK_CARGO to its path.")
endif()
get_filename_component(cargo_directory "${RDFBULK_CARGO}" DIRECTORY)
find_program(RDFBULK_RUSTC rustc HINTS "${cargo_directory}" REQUIRED)

set(target_flag "")
set(cargo_environment "RUSTC=${RDFBULK_RUSTC}")
if(RDFBULK_CARGO_TARGET)
  set(target_flag "--target=${RDFBULK_CARGO_TARGET}")
elseif(CMAKE_CROSSCOMPILING)
  message(FATAL_ERROR "To cross-compile rdfbulk, set RDFBULK_CARGO_TARGET to a Rust target triple.")
endif()
if(CMAKE_CROSSCOMPILING)
  # Cargo links the command and compiles the codecs' C code, both with the toolchain of this build.
  string(MAKE_C_IDENTIFIER "${RDFBULK_CARGO_TARGET}" triple)
  string(TOUPPER "${triple}" upper_triple)
  list(APPEND cargo_environment "CARGO_TARGET_${upper_triple}_LINKER=${CMAKE_C_COMPILER}"
    "CC_${triple}=${CMAKE_C_COMPILER}" "AR_${triple}=${CMAKE_AR}")
endif()

# Adds a target that makes FILE and keeps a copy of it in rust/. It always runs cargo, which knows
# what is out of date, and the copy changes only when the file does.
function(rdfbulk_cargo target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "FILE" "ARGUMENTS")
  if(RDFBULK_PREBUILT)
    set(output "${RDFBULK_PREBUILT}")
    set(build "")
  else()
    string(REGEX REPLACE "^dev$" debug profile_directory "${RDFBULK_CARGO_PROFILE}")
    set(output "${RDFBULK_CARGO_TARGET_DIR}/${RDFBULK_CARGO_TARGET}/${profile_directory}")
    set(build COMMAND "${CMAKE_COMMAND}" -E env ${cargo_environment}
      "${RDFBULK_CARGO}" ${arg_ARGUMENTS} --locked "--profile=${RDFBULK_CARGO_PROFILE}"
      "--target-dir=${RDFBULK_CARGO_TARGET_DIR}" ${target_flag})
  endif()
  get_filename_component(made "${output}/${arg_FILE}" ABSOLUTE)
  add_custom_target(${target} ${build}
    COMMAND "${CMAKE_COMMAND}" -E copy_if_different "${made}" "${PROJECT_BINARY_DIR}/rust/${arg_FILE}"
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
