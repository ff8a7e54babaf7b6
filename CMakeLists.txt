cmake_minimum_required(VERSION 3.25)
project(Boresight VERSION 0.1.0 LANGUAGES CXX)

option(BORESIGHT_WINDOW "Build the window, which needs Qt 6" ON)
option(BORESIGHT_TESTS "Build the tests" ON)

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(core)
add_subdirectory(estimator)
if(BORESIGHT_WINDOW)
  add_subdirectory(ui)
endif()
add_subdirectory(app)
if(BORESIGHT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
