# It flies: with the estimator, it makes up the onboard library.
boresight_library(core)
target_link_libraries(boresight_core PUBLIC Eigen3::Eigen fmt::fmt PRIVATE TBB::tbb yaml-cpp ZLIB::ZLIB PkgConfig::Nettle)
target_compile_definitions(boresight_core PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
boresight_embed(boresight_core presets ${PROJECT_SOURCE_DIR}/config/presets/*.yaml)
