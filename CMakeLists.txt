cmake_minimum_required(VERSION 3.18...3.31)

file(STRINGS Cargo.toml version REGEX "^version = " LIMIT_COUNT 1)
string(REGEX MATCH "[0-9.]+" version "${version}")
project(rdfbulk VERSION ${version} LANGUAGES C
  DESCRIPTION "A parallel bulk loader for RDF/XML")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" is_top_level)
option(RDFBULK_COMMAND "Build the rdfbulk command" ${is_top_level})
option(RDFBULK_INSTALL "Install rdfbulk" ${is_top_level})
option(RDFBULK_MIMALLOC "Give the library mimalloc for its own allocations" OFF)
set(RDFBULK_CODECS "gzip;bzip2;xz;zstd" CACHE STRING "The codecs to build into the library")
set(RDFBULK_FEATURES "graph;lint" CACHE STRING "The optional parts to build into the library")
set(RDFBULK_CARGO_PROFILE release CACHE STRING "The Cargo profile: release or dev")
set(RDFBULK_CARGO_TARGET "" CACHE STRING "The Rust target triple, for cross-compiling")
set(RDFBULK_CARGO_TARGET_DIR "${PROJECT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
set(RDFBULK_PREBUILT "" CACHE PATH "A folder in which cargo has built already, such as target/release")

include(GNUInstallDirs)
include(cmake/cargo.cmake)
include(cmake/libraries.cmake)

# A project that has rdfbulk inside it does not install it, so it links it statically by default.
if(BUILD_SHARED_LIBS)
  add_library(rdfbulk::rdfbulk ALIAS rdfbulk_shared)
else()
  add_library(rdfbulk::rdfbulk ALIAS rdfbulk_static)
endif()

if(RDFBULK_COMMAND)
  include(cmake/command.cmake)
endif()

if(RDFBULK_INSTALL)
  include(cmake/install.cmake)
endif()
