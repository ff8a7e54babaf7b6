boresight_library(ui)
set_target_properties(boresight_ui PROPERTIES AUTOMOC ON)
target_link_libraries(boresight_ui
  PUBLIC boresight::workbench Qt6::Widgets
  PRIVATE Qt6::Concurrent Qt6::PrintSupport ${QCUSTOMPLOT})
target_compile_definitions(boresight_ui
  PRIVATE QCUSTOMPLOT_USE_LIBRARY BORESIGHT_VERSION="${PROJECT_VERSION}")
target_precompile_headers(boresight_ui PRIVATE <QtWidgets> <nlohmann/json.hpp>)
# Nothing here is worth the time that a higher level takes to compile.
target_compile_options(boresight_ui PRIVATE $<$<CONFIG:Release>:-O1>)
