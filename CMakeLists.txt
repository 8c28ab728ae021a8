cmake_minimum_required(VERSION 3.18...3.31)
project(relang LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
option(RELANG_SANITIZE "Build the kernel with AddressSanitizer and UBSan" OFF)
set(RELANG_NOTICES "" CACHE STRING "Folders with the licences of what the compiler links in, to go into the wheel")

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS relang/kernel/src/*.cpp)
nanobind_add_module(_native NB_STATIC NOMINSIZE ${kernel_sources})
target_include_directories(_native PRIVATE relang/kernel/src)
if(NOT MSVC)
  # Without fused multiply-adds, every processor rounds alike and a seed gives one result.
  target_compile_options(_native PRIVATE -Wall -Wextra -ffp-contract=off)
endif()
if(RELANG_SANITIZE)
  target_compile_options(_native PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all -g -O1)
  target_compile_definitions(_native PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(_native PRIVATE -fsanitize=address,undefined)
endif()
install(TARGETS _native LIBRARY DESTINATION relang/kernel)

# nanobind and its hash map are linked into the kernel, so their notices go with it. The map's is its first comment.
if(SKBUILD_METADATA_DIR)
  set(notices "${SKBUILD_METADATA_DIR}/licenses")
  file(GLOB nanobind_licence "${NB_DIR}/LICENSE" "${NB_DIR}/../nanobind-*.dist-info/licenses/LICENSE")
  install(FILES ${nanobind_licence} DESTINATION "${notices}/nanobind")
  set(map_header "${NB_DIR}/ext/robin_map/include/tsl/robin_map.h")
  if(EXISTS "${map_header}")
    file(READ "${map_header}" map_source)
    string(FIND "${map_source}" "*/" notice_length)
    string(SUBSTRING "${map_source}" 0 ${notice_length} map_notice)
    file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/robin_map/LICENSE" "${map_notice}*/\n")
    install(DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/robin_map" DESTINATION "${notices}")
  endif()
  install(DIRECTORY ${RELANG_NOTICES} DESTINATION "${notices}")
endif()

# The workbench offers these for a new file.
install(DIRECTORY examples/ DESTINATION relang/examples FILES_MATCHING PATTERN "*.rel")

add_subdirectory(grammar)
