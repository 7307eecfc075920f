# Runs the programs that check themselves against an installed rdfbulk, under the emulator if this is
# a cross build. `cargo test --test ffi` runs them against cargo's own library.
cmake_minimum_required(VERSION 3.18)
project(ffi-tests LANGUAGES C CXX)

find_package(rdfbulk 1 REQUIRED)
find_package(Threads REQUIRED)
set(CMAKE_CXX_STANDARD 17)
add_compile_options(-Wall -Wextra -Werror)
enable_testing()

add_library(support OBJECT support.c transcript.c)
target_link_libraries(support PRIVATE rdfbulk::shared)

function(add_program source library)
  get_filename_component(name ${source} NAME_WE)
  set(name ${name}-${library})
  add_executable(${name} ${source} $<TARGET_OBJECTS:support>)
  target_link_libraries(${name} PRIVATE rdfbulk::${library} Threads::Threads ${CMAKE_DL_LIBS})
  # Each program writes its files into an empty folder.
  set(folder "${PROJECT_BINARY_DIR}/${name}.files")
  file(REMOVE_RECURSE "${folder}")
  file(MAKE_DIRECTORY "${folder}")
  add_test(NAME ${name} COMMAND ${name} WORKING_DIRECTORY "${folder}")
endfunction()

file(GLOB sources RELATIVE "${PROJECT_SOURCE_DIR}" *.c *.cpp)
list(FILTER sources EXCLUDE REGEX "^(support|transcript|dlopen|dumps|without_features)\\.")
foreach(source ${sources})
  add_program(${source} shared)
endforeach()
add_program(panic.c static)
