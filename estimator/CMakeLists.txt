# The onboard library: no Qt, no log readers, no codecs.
boresight_library(estimator . conditioning filter frontend odometry smoother start)
target_link_libraries(boresight_estimator PUBLIC boresight::core)

set_target_properties(boresight_estimator PROPERTIES UNITY_BUILD OFF)  # A large unit is inlined less.
if(NOT BORESIGHT_PROGRAM)
  return()
endif()

boresight_library(learned learned)
target_link_libraries(boresight_learned PUBLIC boresight::estimator PRIVATE boresight_opencv ${OPENCV_dnn} boresight_onnx)
boresight_library(loop loop)
target_link_libraries(boresight_loop PUBLIC boresight::estimator PRIVATE Ceres::ceres)

boresight_library(replay replay replay/doctor replay/inspection replay/tune)
target_link_libraries(boresight_replay PUBLIC boresight::learned boresight::loop boresight::data Threads::Threads
  PRIVATE nlohmann_json::nlohmann_json)
