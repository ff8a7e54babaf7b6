boresight_library(commands commands)
target_link_libraries(boresight_commands
  PUBLIC boresight::calib boresight::replay CLI11::CLI11 nlohmann_json::nlohmann_json)
target_precompile_headers(boresight_commands PRIVATE <CLI/CLI.hpp> <nlohmann/json.hpp>)
target_compile_definitions(boresight_commands PRIVATE BORESIGHT_VERSION="${PROJECT_VERSION}")
target_compile_options(boresight_commands PRIVATE $<$<CONFIG:Release>:-O1>)
if(TARGET boresight::ui)
  target_link_libraries(boresight_commands PRIVATE boresight::ui)
  target_compile_definitions(boresight_commands PRIVATE BORESIGHT_WINDOW)
endif()

add_executable(boresight main.cpp)
target_link_libraries(boresight PRIVATE boresight::commands)
