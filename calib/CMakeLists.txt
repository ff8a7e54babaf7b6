boresight_library(calib)
target_link_libraries(boresight_calib PUBLIC boresight::io PRIVATE boresight_opencv Ceres::ceres)
target_precompile_headers(boresight_calib PRIVATE <Eigen/Dense> <ceres/ceres.h> <nlohmann/json.hpp> <opencv2/imgproc.hpp>)
