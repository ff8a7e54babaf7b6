boresight_library(calib)
target_link_libraries(boresight_calib PUBLIC boresight::io PRIVATE boresight_opencv Ceres::ceres)
target_precompile_headers(boresight_calib PRIVATE <map> <Eigen/Dense> <opencv2/imgproc.hpp>)
