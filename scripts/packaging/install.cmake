# The program finds its parts from its own path (core/base/files.c), so these folders are fixed
# under the prefix, and the whole tree can move. plugins/CMakeLists.txt installs the plugins.
include(CMakePackageConfigHelpers)

set(generated ${PROJECT_BINARY_DIR}/packaging)
configure_file(${CMAKE_CURRENT_LIST_DIR}/sojourn.pc.in ${generated}/sojourn.pc @ONLY)
configure_file(${CMAKE_CURRENT_LIST_DIR}/sojourn.1.in ${generated}/sojourn.1 @ONLY)
write_basic_package_version_file(${generated}/sojourn-config-version.cmake
                                 COMPATIBILITY SameMajorVersion ARCH_INDEPENDENT)

install(TARGETS sojourn RUNTIME DESTINATION bin)
install(DIRECTORY core/include/sojourn DESTINATION include)
install(DIRECTORY scripts/experiments scripts/lib scripts/templates DESTINATION share/sojourn)
install(DIRECTORY configs docs DESTINATION share/doc/sojourn)
install(FILES README.md LICENSE DESTINATION share/doc/sojourn OPTIONAL)
install(FILES ${generated}/sojourn.1 DESTINATION share/man/man1)
install(FILES ${generated}/sojourn.pc DESTINATION share/pkgconfig)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/sojourn-config.cmake
        ${generated}/sojourn-config-version.cmake DESTINATION share/cmake/sojourn)
