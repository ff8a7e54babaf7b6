boresight_library(calib overlap)
target_link_libraries(boresight_calib PUBLIC boresight::data PRIVATE boresight_opencv)
