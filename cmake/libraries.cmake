# Defines rdfbulk::static and rdfbulk::shared.
#
# Cargo's archive exposes Rust's standard library, zstd and liblzma, which would clash with a
# host's own copies. So it is first linked into one object whose only global symbols are rdfbulk_*,
# and both libraries are made from that.

set(features capi)
if(RDFBULK_MIMALLOC)
  set(features capi-mimalloc)
endif()
string(JOIN "," features ${features} ${RDFBULK_CODECS} ${RDFBULK_FEATURES})
# With this one crate type, cargo optimises across crates as it does for the command.
rdfbulk_cargo(rdfbulk_archive FILE librdfbulk.a
  ARGUMENTS rustc --lib --crate-type=staticlib --no-default-features --features=${features})

set(header "${PROJECT_SOURCE_DIR}/include/rdfbulk.h")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${header}")
file(STRINGS "${header}" prototypes REGEX "^[a-z].*[ *]rdfbulk_[a-z_]+\\(")
string(REGEX MATCHALL "rdfbulk_[a-z_]+\\(" symbols "${prototypes}")
string(REPLACE "(" "" symbols "${symbols}")

set(archive "${PROJECT_BINARY_DIR}/rust/librdfbulk.a")
set(object "${PROJECT_BINARY_DIR}/rust/rdfbulk.o")
if(APPLE)
  list(TRANSFORM symbols PREPEND "-Wl,-u,_" OUTPUT_VARIABLE roots)
  set(link_commands
    COMMAND "${CMAKE_C_COMPILER}" -r -nostdlib ${roots} "-Wl,-exported_symbol,_rdfbulk_*"
      "${archive}" -o "${object}")
elseif(UNIX)
  list(TRANSFORM symbols PREPEND "--undefined=" OUTPUT_VARIABLE roots)
  list(TRANSFORM symbols PREPEND "--keep-global-symbol=" OUTPUT_VARIABLE kept)
  # Section groups are removed, so that the final link cannot discard one of ours in favour of
  # another Rust library's. objcopy does that, since gold has no --force-group-allocation.
  # No --gc-sections here: GNU ld would make the weak references of discarded code strong.
  set(link_commands
    COMMAND "${CMAKE_LINKER}" -r ${roots} "${archive}" -o "${object}.all"
    COMMAND "${CMAKE_OBJCOPY}" ${kept} --remove-section=.group
      --remove-section=.llvmbc --remove-section=.llvmcmd "${object}.all" "${object}")
else()
  message(FATAL_ERROR "This build needs a Unix system. Elsewhere, use `cargo build --release --lib`.")
endif()
add_custom_command(OUTPUT "${object}" ${link_commands} DEPENDS "${archive}" VERBATIM)
add_custom_target(rdfbulk_object DEPENDS "${object}")
add_dependencies(rdfbulk_object rdfbulk_archive)

foreach(kind static shared)
  string(TOUPPER ${kind} type)
  add_library(rdfbulk_${kind} ${type} "${object}")
  add_library(rdfbulk::${kind} ALIAS rdfbulk_${kind})
  add_dependencies(rdfbulk_${kind} rdfbulk_object)
  set_target_properties(rdfbulk_${kind} PROPERTIES
    OUTPUT_NAME rdfbulk EXPORT_NAME ${kind} LINKER_LANGUAGE C)
  target_include_directories(rdfbulk_${kind} INTERFACE
    "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>"
    "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
  target_link_libraries(rdfbulk_${kind} PRIVATE ${rdfbulk_system_libraries})
endforeach()

set_target_properties(rdfbulk_shared PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
if(NOT APPLE)
  # A thread that has used the library runs its destructors when it ends, perhaps after dlclose.
  target_link_options(rdfbulk_shared PRIVATE "LINKER:-z,nodelete"
    "LINKER:-z,defs,-z,relro,-z,now,--as-needed,--gc-sections")
endif()
