set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

add_compile_options(
  -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion -Wold-style-cast
  -Wnon-virtual-dtor -Woverloaded-virtual -Wimplicit-fallthrough
  # A fused multiply-add rounds differently, so results would depend on the processor.
  -ffp-contract=off
  # Lets loops with sqrt, min and max use vector instructions; no result changes.
  -fno-math-errno -fno-trapping-math -fno-semantic-interposition -fopenmp-simd)

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  # GCC 12 raises these inside std::string for correct code.
  add_compile_options(-Wno-restrict -Wno-stringop-overflow)
endif()

# Without this, Eigen lays out a quaternion differently where AVX is switched on.
set(BORESIGHT_EIGEN_LAYOUT EIGEN_MAX_STATIC_ALIGN_BYTES=16)
add_compile_definitions(${BORESIGHT_EIGEN_LAYOUT})

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND BORESIGHT_PROGRAM)
  # GCC otherwise spends a sixth of its time collecting its own garbage. This costs up to 0.3 GB a job.
  add_compile_options(--param=ggc-min-heapsize=1000000)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/Batches.cmake)

find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env
      CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime ${CCACHE})
endif()
find_program(MOLD mold)
if(MOLD AND NOT CMAKE_CROSSCOMPILING)
  add_link_options(-fuse-ld=mold)
endif()
add_link_options(LINKER:--as-needed)

# Nearly every source reads these, and they seldom change, so they are precompiled.
set(BORESIGHT_COMMON_HEADERS
  <algorithm> <chrono> <filesystem> <functional> <map> <memory> <mutex> <optional> <span> <string> <vector>
  <Eigen/Core> <Eigen/Geometry> <fmt/format.h>
  [["core/camera/lens.h"]] [["core/geometry/trajectory.h"]] [["core/inertial/imu.h"]])

# boresight_library(NAME [EXCEPT PATH]) builds boresight::NAME from every source in the current
# folder and below it, except for one subfolder or file that another target builds.
function(boresight_library name)
  cmake_parse_arguments(PARSE_ARGV 1 library "" EXCEPT "")
  file(GLOB_RECURSE files RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp *.h)
  if(library_EXCEPT)
    list(FILTER files EXCLUDE REGEX "^${library_EXCEPT}")
  endif()
  add_library(boresight_${name} STATIC ${files})
  add_library(boresight::${name} ALIAS boresight_${name})
  target_include_directories(boresight_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
  boresight_batch(boresight_${name})
  target_compile_features(boresight_${name} PUBLIC cxx_std_20)
  target_precompile_headers(boresight_${name} PRIVATE ${BORESIGHT_COMMON_HEADERS})
endfunction()
