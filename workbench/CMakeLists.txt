boresight_library(workbench)
target_link_libraries(boresight_workbench PUBLIC boresight::calib boresight::learned Threads::Threads PRIVATE Ceres::ceres)
target_precompile_headers(boresight_workbench PRIVATE <Eigen/Dense> <nlohmann/json.hpp>)
