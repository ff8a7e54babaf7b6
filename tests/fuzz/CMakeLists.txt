add_executable(boresight_fuzz entry.cpp targets.cpp ../support/devices.cpp ../support/recordings.cpp ${PROJECT_SOURCE_DIR}/bench/bag_writer.cpp)
target_link_libraries(boresight_fuzz PRIVATE boresight::io PkgConfig::Bags BZip2::BZip2 ZLIB::ZLIB)
target_link_options(boresight_fuzz PRIVATE -fsanitize=fuzzer)
