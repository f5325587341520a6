# What several analysers need. Like them, it sees only the public headers.
file(GLOB sources CONFIGURE_DEPENDS common/*.c)
add_library(sojourn_common STATIC ${sources})
target_include_directories(sojourn_common PUBLIC .)
target_link_libraries(sojourn_common PUBLIC sojourn_headers PkgConfig::GSL m)

# Every folder KIND/NAME is one shared object.
foreach(kind fields integrators detectors analysers)
  file(GLOB folders CONFIGURE_DEPENDS LIST_DIRECTORIES true ${kind}/*)
  foreach(folder ${folders})
    get_filename_component(name ${folder} NAME)
    file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
    add_library(${kind}_${name} MODULE ${sources})
    target_link_libraries(${kind}_${name} PRIVATE sojourn_common)
    target_link_options(${kind}_${name} PRIVATE LINKER:--as-needed)
    set_target_properties(${kind}_${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                          LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/sojourn/${kind})
    install(TARGETS ${kind}_${name} LIBRARY DESTINATION lib/sojourn/${kind})
    add_dependencies(sojourn ${kind}_${name})
    set_property(GLOBAL APPEND PROPERTY SOJOURN_${kind} ${kind}_${name})
  endforeach()
endforeach()
