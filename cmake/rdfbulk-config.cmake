# Gives rdfbulk::shared and rdfbulk::static. rdfbulk::rdfbulk is the shared one, or the static one
# if RDFBULK_STATIC is on.

include("${CMAKE_CURRENT_LIST_DIR}/rdfbulk-targets.cmake")

if(NOT TARGET rdfbulk::rdfbulk)
  add_library(rdfbulk::rdfbulk INTERFACE IMPORTED)
  if(RDFBULK_STATIC)
    set_property(TARGET rdfbulk::rdfbulk PROPERTY INTERFACE_LINK_LIBRARIES rdfbulk::static)
  else()
    set_property(TARGET rdfbulk::rdfbulk PROPERTY INTERFACE_LINK_LIBRARIES rdfbulk::shared)
  endif()
endif()
