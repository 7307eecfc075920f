cmake_minimum_required(VERSION 3.18)
project(redland-fill LANGUAGES CXX)

find_package(rdfbulk 1 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(redland REQUIRED IMPORTED_TARGET redland raptor2)

add_executable(redland-fill fill.cpp)
target_compile_features(redland-fill PRIVATE cxx_std_17)
target_link_libraries(redland-fill PRIVATE rdfbulk::rdfbulk PkgConfig::redland)
