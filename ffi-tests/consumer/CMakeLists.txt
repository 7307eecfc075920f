# A project that uses rdfbulk by the ROUTE given, to build the two programs of docs/c-api.md.
cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES C CXX)

if(ROUTE STREQUAL "find_package")
  find_package(rdfbulk 1 REQUIRED)
elseif(ROUTE STREQUAL "add_subdirectory")
  add_subdirectory("${SOURCE}" rdfbulk)
elseif(ROUTE STREQUAL "FetchContent")
  include(FetchContent)
  FetchContent_Declare(rdfbulk GIT_REPOSITORY "file://${SOURCE}" GIT_TAG "${COMMIT}")
  FetchContent_MakeAvailable(rdfbulk)
endif()

set(CMAKE_CXX_STANDARD 17)
foreach(language c cpp)
  add_executable(sink-${language} sink.${language})
  target_link_libraries(sink-${language} PRIVATE rdfbulk::rdfbulk)
endforeach()
