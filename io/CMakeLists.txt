boresight_library(io)
target_link_libraries(boresight_io
  PUBLIC boresight::core nlohmann_json::nlohmann_json
  PRIVATE spdlog::spdlog boresight_opencv PkgConfig::Cairo PkgConfig::Codecs PkgConfig::Bags PkgConfig::TinyXml BZip2::BZip2 ZLIB::ZLIB ${CMAKE_DL_LIBS})
target_include_directories(boresight_io SYSTEM PRIVATE ${Ffmpeg_INCLUDE_DIRS})
target_precompile_headers(boresight_io PRIVATE <set> <nlohmann/json.hpp>)
boresight_embed(boresight_io rig_templates ${PROJECT_SOURCE_DIR}/config/rigs/*.yaml)
