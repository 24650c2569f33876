# Tests C firmware against the twin. docs/guides/c-library.md has the commands.
cmake_minimum_required(VERSION 3.16)
project(charger_firmware C)

set(CMAKE_C_STANDARD 99)
set(CMAKE_C_EXTENSIONS OFF)
add_compile_options(-Wall -Wextra -Wconversion -pedantic)

find_package(regtwin REQUIRED CONFIG NO_CMAKE_FIND_ROOT_PATH
  HINTS "${CMAKE_CURRENT_SOURCE_DIR}/../../bindings/c/cmake")
regtwin_add_driver(gd30ws8663_driver gd30ws8663 gd30ws8663.h)

# The firmware needs only the generated header, so the same file builds for the board.
add_library(firmware STATIC charger.c)
target_link_libraries(firmware PUBLIC gd30ws8663_driver)

if(CMAKE_CROSSCOMPILING)
  return()
endif()

# A real project needs just one of the two.
enable_testing()
foreach(kind static shared)
  add_executable(charger_test_${kind} charger_test.c)
  target_link_libraries(charger_test_${kind} PRIVATE firmware regtwin::${kind})
  add_test(NAME charger_${kind} COMMAND charger_test_${kind})
endforeach()
