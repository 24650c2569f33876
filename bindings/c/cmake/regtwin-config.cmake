# find_package(regtwin), for a checkout in which this has run:
#
#     cargo build --release -p regtwin-c -p regtwin-cli
#
# It gives the libraries regtwin::static and regtwin::shared, and regtwin_add_driver().
# regtwin_add_driver() needs only the command, which may be on PATH, and works in a cross build.
# To use files from elsewhere, set REGTWIN_LIBRARY_DIR and REGTWIN_EXECUTABLE.

get_filename_component(_regtwin_crate "${CMAKE_CURRENT_LIST_DIR}" DIRECTORY)
if(DEFINED ENV{CARGO_TARGET_DIR})
  set(_regtwin_target "$ENV{CARGO_TARGET_DIR}")
else()
  get_filename_component(_regtwin_target "${_regtwin_crate}/../../target" ABSOLUTE)
endif()
set(_regtwin_static "${CMAKE_STATIC_LIBRARY_PREFIX}regtwin_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(_regtwin_shared "${CMAKE_SHARED_LIBRARY_PREFIX}regtwin_c${CMAKE_SHARED_LIBRARY_SUFFIX}")

# The command runs on the build machine, so a toolchain's root folder must not limit the search.
find_path(REGTWIN_LIBRARY_DIR "${_regtwin_static}"
  HINTS "${_regtwin_target}/release" "${_regtwin_target}/debug"
  NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
find_program(REGTWIN_EXECUTABLE regtwin HINTS "${REGTWIN_LIBRARY_DIR}" NO_CMAKE_FIND_ROOT_PATH)
set(_regtwin_build "run `cargo build --release -p regtwin-c -p regtwin-cli`")
if(NOT EXISTS "${REGTWIN_EXECUTABLE}")
  set(regtwin_FOUND FALSE)
  set(regtwin_NOT_FOUND_MESSAGE "regtwin is not built, and not on PATH: ${_regtwin_build}")
  return()
endif()

if(CMAKE_SYSTEM_NAME MATCHES "^Generic")
  # The libraries need an operating system.
elseif(NOT EXISTS "${REGTWIN_LIBRARY_DIR}/${_regtwin_static}")
  if(NOT regtwin_FIND_QUIETLY AND NOT CMAKE_CROSSCOMPILING)
    message(STATUS "regtwin::static and regtwin::shared are not built: ${_regtwin_build}")
  endif()
elseif(NOT TARGET regtwin::static)
  find_package(Threads)
  add_library(regtwin::static STATIC IMPORTED)
  set_target_properties(regtwin::static PROPERTIES
    IMPORTED_LOCATION "${REGTWIN_LIBRARY_DIR}/${_regtwin_static}"
    INTERFACE_INCLUDE_DIRECTORIES "${_regtwin_crate}/include")
  target_link_libraries(regtwin::static INTERFACE Threads::Threads ${CMAKE_DL_LIBS} m)

  add_library(regtwin::shared SHARED IMPORTED)
  set_target_properties(regtwin::shared PROPERTIES
    IMPORTED_LOCATION "${REGTWIN_LIBRARY_DIR}/${_regtwin_shared}"
    IMPORTED_NO_SONAME TRUE
    INTERFACE_INCLUDE_DIRECTORIES "${_regtwin_crate}/include")
endif()

# regtwin_add_driver(TARGET MAP HEADER)
#
# Adds a library TARGET that holds the C driver for MAP, a file or a bundled name, as HEADER.
# The header is generated again when the map or regtwin changes.
function(regtwin_add_driver target map header)
  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.include")
  set(inputs "${REGTWIN_EXECUTABLE}")
  get_filename_component(file "${map}" ABSOLUTE)
  if(EXISTS "${file}" AND NOT IS_DIRECTORY "${file}")
    set(map "${file}")
    list(APPEND inputs "${file}")
  endif()
  file(MAKE_DIRECTORY "${folder}")
  # regtwin leaves an unchanged header untouched, so a stamp records that it is up to date.
  add_custom_command(OUTPUT "${folder}/stamp" BYPRODUCTS "${folder}/${header}"
    COMMAND "${REGTWIN_EXECUTABLE}" gen "${map}" --emit c -o "${folder}/${header}"
    COMMAND "${CMAKE_COMMAND}" -E touch "${folder}/stamp"
    DEPENDS ${inputs} COMMENT "Generating ${header}" VERBATIM)
  add_custom_target(${target}_header DEPENDS "${folder}/stamp")
  add_library(${target} INTERFACE)
  add_dependencies(${target} ${target}_header)
  target_include_directories(${target} INTERFACE "${folder}")
endfunction()
