# For find_package(sojourn). It gives:
#   sojourn::headers                     the target that a plugin links to
#   sojourn::sojourn                     the program
#   sojourn_add_plugin(NAME SOURCE...)   builds NAME.so
if(NOT TARGET sojourn::headers)
  get_filename_component(_sojourn_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
  add_library(sojourn::headers INTERFACE IMPORTED)
  set_target_properties(sojourn::headers PROPERTIES
                        INTERFACE_INCLUDE_DIRECTORIES "${_sojourn_prefix}/include"
                        INTERFACE_COMPILE_FEATURES c_std_11 INTERFACE_LINK_LIBRARIES m)
  add_executable(sojourn::sojourn IMPORTED)
  set_target_properties(sojourn::sojourn PROPERTIES
                        IMPORTED_LOCATION "${_sojourn_prefix}/bin/sojourn")
  unset(_sojourn_prefix)
endif()

function(sojourn_add_plugin name)
  add_library(${name} MODULE ${ARGN})
  target_link_libraries(${name} PRIVATE sojourn::headers)
  target_compile_options(${name} PRIVATE -ffp-contract=off)
  set_target_properties(${name} PROPERTIES PREFIX "" C_VISIBILITY_PRESET hidden)
endfunction()
