cmake_minimum_required(VERSION 3.25)
project(Boresight VERSION 0.1.0 LANGUAGES CXX)

option(BORESIGHT_WINDOW "Build the window, which needs Qt 6" ON)
option(BORESIGHT_TESTS "Build the tests and the benchmarks" ON)

include(cmake/Toolchain.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(core)
add_subdirectory(estimator)
add_subdirectory(app)
