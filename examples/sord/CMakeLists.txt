cmake_minimum_required(VERSION 3.18)
project(sord-fill LANGUAGES C)

find_package(rdfbulk 1.2 REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(sord REQUIRED IMPORTED_TARGET sord-0 serd-0)

add_executable(sord-fill fill.c)
target_link_libraries(sord-fill PRIVATE rdfbulk::rdfbulk PkgConfig::sord)
