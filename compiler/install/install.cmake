# `cmake --install`, the CMake package and the Debian package. No installed file names the prefix.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/primrec)
set(generated ${primrec_BINARY_DIR}/install)

# The same names as find_package gives, for a project that takes this one by FetchContent.
add_executable(primrec::primrec ALIAS primrec)
configure_file(${CMAKE_CURRENT_LIST_DIR}/add_library.cmake.in ${generated}/primrecAddLibrary.cmake @ONLY)
include(${generated}/primrecAddLibrary.cmake)

option(PRIMREC_INSTALL "Add the rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
if(NOT PRIMREC_INSTALL)
  set_target_properties(primrec_compiler PROPERTIES EXCLUDE_FROM_ALL ON)
  return()
endif()

add_custom_command(OUTPUT ${generated}/primrec.1
  COMMAND ${CMAKE_COMMAND} -DPRIMREC=$<TARGET_FILE:primrec> -DVERSION=${primrec_VERSION}
          -DOUTPUT=${generated}/primrec.1 -P ${CMAKE_CURRENT_LIST_DIR}/manual.cmake
  DEPENDS primrec ${CMAKE_CURRENT_LIST_DIR}/manual.cmake ${CMAKE_CURRENT_LIST_DIR}/primrec.1.in
  VERBATIM)
add_custom_target(primrec_installed_files ALL DEPENDS ${generated}/primrec.1)
add_dependencies(primrec_installed_files primrec_compiler primrec_runtime)

configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/config.cmake.in ${generated}/primrecConfig.cmake
  INSTALL_DESTINATION ${package_folder}
  PATH_VARS CMAKE_INSTALL_BINDIR CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR NO_SET_AND_CHECK_MACRO)
write_basic_package_version_file(${generated}/primrecConfigVersion.cmake COMPATIBILITY AnyNewerVersion)

install(TARGETS primrec primrec_compiler primrec_runtime)
install(DIRECTORY include/primrec TYPE INCLUDE)
install(DIRECTORY docs/ DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES ${generated}/primrec.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${CMAKE_CURRENT_LIST_DIR}/completion.bash
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME primrec)
install(FILES ${generated}/primrecConfig.cmake ${generated}/primrecConfigVersion.cmake
              ${generated}/primrecAddLibrary.cmake
        DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The primrec project")
set(CPACK_PACKAGE_DESCRIPTION "It compiles definitions to native code, prints certain digits of real numbers,
and writes shared libraries for C, C++ and Python.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# `primrec compile` links through the C compiler.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, binutils, libc6-dev | libc-dev")
# For the Python modules, primrec_add_library, the mpz forms and primrec::embed.
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "python3, cmake, libgmp-dev, libfmt-dev, llvm-19-dev")
include(CPack)
