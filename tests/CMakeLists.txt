find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS support/*.cpp core/*.cpp io/*.cpp estimator/*.cpp calib/*.cpp workbench/*.cpp app/*.cpp fuzz/*.cpp)
if(BORESIGHT_WINDOW)
  file(GLOB_RECURSE window_sources CONFIGURE_DEPENDS ui/*.cpp)
endif()
add_executable(boresight_tests ${sources} ${window_sources})
target_link_libraries(boresight_tests PRIVATE boresight::app boresight_bench_support GTest::gmock_main Ceres::ceres boresight_opencv boresight_onnx PkgConfig::Codecs)
string(REGEX MATCH "-fsanitize=[a-z,]+" sanitizers "${CMAKE_CXX_FLAGS_RELEASE}")
target_compile_definitions(boresight_tests PRIVATE BORESIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  BORESIGHT_BINARY_DIR="${PROJECT_BINARY_DIR}" BORESIGHT_SANITIZERS="${sanitizers}")
add_dependencies(boresight_tests boresight boresight_onboard boresight_networks)  # They are installed by a test.
target_compile_options(boresight_tests PRIVATE $<$<CONFIG:Release>:-O1>)
boresight_batch(boresight_tests)
target_precompile_headers(boresight_tests PRIVATE
  ${BORESIGHT_COMMON_HEADERS} <Eigen/Dense> <gmock/gmock.h> <nlohmann/json.hpp>)
if(BORESIGHT_WINDOW)
  find_package(Qt6 REQUIRED COMPONENTS Test)
  target_link_libraries(boresight_tests PRIVATE boresight::ui Qt6::Test)
  target_compile_definitions(boresight_tests PRIVATE BORESIGHT_WINDOW)
endif()

# Suites that take over about ten seconds are labelled slow, and `scripts/test --quick` leaves them out.
set(slow_suites
  BaroCommands CalibratePageTest Consistency Doctor Events Formats Install LoopCloser MultiCamera PoseCovariance
  ProjectCommands ProjectFaults ProjectPages Recording RecoveryTest RigUpkeep RoughRig SafeOutput SimulatedRecording Stages StereoOdometry Survey ThermalFlight
  TuneCommand WavedRig WholeWay *WindowTest)
list(TRANSFORM slow_suites APPEND .*)
list(JOIN slow_suites : slow)
set(discovery DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
gtest_discover_tests(boresight_tests ${discovery} TEST_FILTER ${slow} PROPERTIES TIMEOUT 900 LABELS slow)
gtest_discover_tests(boresight_tests ${discovery} TEST_FILTER -${slow} PROPERTIES TIMEOUT 900)
