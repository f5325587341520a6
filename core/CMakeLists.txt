add_library(sojourn_headers INTERFACE)
target_include_directories(sojourn_headers INTERFACE include)

file(GLOB sources CONFIGURE_DEPENDS
     base/*.c plugin/*.c model/*.c model/*/*.c flow/*.c lua/*.c experiment/*.c)
add_library(sojourn_core STATIC ${sources})
target_include_directories(sojourn_core PUBLIC .)
target_compile_definitions(sojourn_core PUBLIC SOJOURN_VERSION="${PROJECT_VERSION}")
target_link_libraries(sojourn_core PUBLIC sojourn_headers PkgConfig::LUA PkgConfig::GSL
                      PkgConfig::YAML PkgConfig::JANSSON PkgConfig::MD Threads::Threads
                      ${CMAKE_DL_LIBS} m)

file(GLOB commands CONFIGURE_DEPENDS cli/*.c)
add_executable(sojourn ${commands})
target_link_libraries(sojourn PRIVATE sojourn_core)
set_target_properties(sojourn PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
