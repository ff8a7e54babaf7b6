boresight_library(calib . baro camera inertial noise overlap target)
target_link_libraries(boresight_calib PUBLIC boresight::data PRIVATE boresight_opencv Ceres::ceres nlohmann_json::nlohmann_json)
target_precompile_headers(boresight_calib PRIVATE <map> <Eigen/Dense> <opencv2/imgproc.hpp>)
