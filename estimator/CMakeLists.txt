# It flies: no Qt, no log readers, no codecs.
boresight_library(estimator EXCEPT learned/)
target_link_libraries(boresight_estimator PUBLIC boresight::core)
set_target_properties(boresight_estimator PROPERTIES UNITY_BUILD OFF)  # A large unit is inlined less.
