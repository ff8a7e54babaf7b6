# The networks are optional on board, since they need OpenCV.
boresight_library(learned)
target_link_libraries(boresight_learned PUBLIC boresight::estimator PRIVATE boresight_opencv ${OPENCV_dnn} boresight_onnx)
