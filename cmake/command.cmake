# Builds the command, and has it write its manual pages and shell completions.

rdfbulk_cargo(rdfbulk_command FILE rdfbulk ARGUMENTS build --bin=rdfbulk)
# Both cargo commands write librdfbulk.a, so they take turns.
add_dependencies(rdfbulk_command rdfbulk_archive)

set(rdfbulk_program "${PROJECT_BINARY_DIR}/rust/rdfbulk")
set(rdfbulk_share "${PROJECT_BINARY_DIR}/share")
set(rdfbulk_manual "")
if(NOT CMAKE_CROSSCOMPILING OR CMAKE_CROSSCOMPILING_EMULATOR)
  set(run ${CMAKE_CROSSCOMPILING_EMULATOR} "${rdfbulk_program}")
  set(rdfbulk_manual "${PROJECT_BINARY_DIR}/man1/rdfbulk.1")
  set(bash "${rdfbulk_share}/bash-completion/completions")
  set(zsh "${rdfbulk_share}/zsh/site-functions")
  set(fish "${rdfbulk_share}/fish/vendor_completions.d")
  add_custom_command(OUTPUT "${rdfbulk_manual}"
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${bash}" "${zsh}" "${fish}"
    COMMAND ${run} completions bash > "${bash}/rdfbulk"
    COMMAND ${run} completions zsh > "${zsh}/_rdfbulk"
    COMMAND ${run} completions fish > "${fish}/rdfbulk.fish"
    COMMAND ${run} man "${PROJECT_BINARY_DIR}/man1"
    DEPENDS "${rdfbulk_program}"
    VERBATIM)
endif()
add_custom_target(rdfbulk_manuals ALL DEPENDS ${rdfbulk_manual})
add_dependencies(rdfbulk_manuals rdfbulk_command)
