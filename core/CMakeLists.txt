# What goes on board: no log readers, no codecs.
boresight_library(core base camera geometry image inertial params rig text)
target_link_libraries(boresight_core PUBLIC Eigen3::Eigen fmt::fmt PRIVATE TBB::tbb yaml-cpp)

boresight_library(data exchange log metrics sim)
target_link_libraries(boresight_data PUBLIC boresight::core PRIVATE PkgConfig::Codecs)
boresight_embed(boresight_data rig_templates ${PROJECT_SOURCE_DIR}/config/rigs/*.yaml)
