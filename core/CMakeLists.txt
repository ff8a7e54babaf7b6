# What goes on board: no log readers, no codecs.
boresight_library(core base camera geometry image inertial params rig text)
target_link_libraries(boresight_core PUBLIC Eigen3::Eigen fmt::fmt PRIVATE TBB::tbb yaml-cpp ZLIB::ZLIB)

boresight_library(data board exchange log metrics report sim)
target_link_libraries(boresight_data
  PUBLIC boresight::core PRIVATE boresight_opencv PkgConfig::Cairo PkgConfig::Codecs ${CMAKE_DL_LIBS})
target_include_directories(boresight_data SYSTEM PRIVATE ${Ffmpeg_INCLUDE_DIRS})
boresight_embed(boresight_data rig_templates ${PROJECT_SOURCE_DIR}/config/rigs/*.yaml)
