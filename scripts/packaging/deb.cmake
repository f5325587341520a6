# `cpack` in the build folder makes a Debian package.
set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Sojourn project" CACHE STRING "The package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION
    "Sojourn finds the stability, resonances and periodic orbits of heteroclinic
cycles. Experiments are YAML files and Lua scripts. Fields, integrators,
detectors and analysers are plugins in C.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# These are run or loaded on demand, and a missing one turns off only its own feature.
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "gnuplot-nox | gnuplot, graphviz, libedit2, gcc | c-compiler, libc6-dev | libc-dev")
include(CPack)
