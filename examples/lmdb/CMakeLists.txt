cmake_minimum_required(VERSION 3.18)
project(lmdb-store LANGUAGES C)

find_package(rdfbulk 1.2 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(lmdb REQUIRED IMPORTED_TARGET lmdb)

add_executable(lmdb-store main.c store.c from_graph.c from_batches.c match.c)
target_link_libraries(lmdb-store PRIVATE rdfbulk::rdfbulk PkgConfig::lmdb)
