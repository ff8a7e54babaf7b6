# What goes on board: no log readers, no codecs.
boresight_library(core baro base camera geometry image inertial onboard params rig text)
target_link_libraries(boresight_core PUBLIC Eigen3::Eigen fmt::fmt PRIVATE TBB::tbb yaml-cpp ZLIB::ZLIB PkgConfig::Nettle)
target_compile_definitions(boresight_core PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
boresight_embed(boresight_core presets ${PROJECT_SOURCE_DIR}/config/presets/*.yaml)
if(NOT BORESIGHT_PROGRAM)
  return()
endif()

boresight_library(data bag binary board exchange log metrics report sim ulog)
target_link_libraries(boresight_data
  PUBLIC boresight::core PRIVATE boresight_opencv PkgConfig::Cairo PkgConfig::Codecs PkgConfig::Bags
  BZip2::BZip2 ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_include_directories(boresight_data SYSTEM PRIVATE ${Ffmpeg_INCLUDE_DIRS})
boresight_embed(boresight_data rig_templates ${PROJECT_SOURCE_DIR}/config/rigs/*.yaml)
