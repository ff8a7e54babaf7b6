include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The onboard library is installed as one shared library of the very objects that the program runs.
# It binds its own functions, so a caller's compiler flags cannot swap an inline function inside it
# for one that rounds differently, and a caller needs no headers but Eigen's.
add_library(boresight_onboard SHARED $<TARGET_OBJECTS:boresight_estimator> $<TARGET_OBJECTS:boresight_core>)
set_target_properties(boresight_onboard PROPERTIES
  EXPORT_NAME estimator OUTPUT_NAME boresight_estimator LINKER_LANGUAGE CXX
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
target_link_libraries(boresight_onboard PUBLIC Eigen3::Eigen PRIVATE boresight::core)
target_link_options(boresight_onboard PRIVATE LINKER:-Bsymbolic-functions LINKER:--no-undefined)
target_compile_features(boresight_onboard INTERFACE cxx_std_20)
target_compile_definitions(boresight_onboard INTERFACE ${BORESIGHT_EIGEN_LAYOUT})

install(TARGETS boresight_onboard EXPORT boresight INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/boresight)
# These are promised to later versions.
foreach(header
    core/base/diagnostic_sink core/base/error core/base/executor core/base/local_vector core/base/names core/base/queue
    core/base/stamp_guard core/base/time
    core/camera/lens core/geometry/pose
    core/geometry/rotation core/geometry/trajectory core/image/box core/image/frame core/rig/frame_assembler
    core/image/image core/image/mask
    core/inertial/aiding core/inertial/imu core/inertial/imu_screen core/onboard/manifest core/params/params
    core/rig/provenance core/rig/refined_camera core/rig/rig estimator/estimator
    estimator/filter/output_filter estimator/flat_field_scheduler estimator/imu_backlog estimator/keypoint estimator/learned/networks
    estimator/live_estimator estimator/report estimator/resources)
  cmake_path(GET header PARENT_PATH folder)
  install(FILES ${header}.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/boresight/${folder})
endforeach()
if(BORESIGHT_PROGRAM)
  # Apart, so that only a program that runs ONNX files loads OpenCV.
  add_library(boresight_networks SHARED $<TARGET_OBJECTS:boresight_learned>)
  set_target_properties(boresight_networks PROPERTIES EXPORT_NAME networks LINKER_LANGUAGE CXX INSTALL_RPATH $ORIGIN
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})
  target_link_libraries(boresight_networks PUBLIC boresight_onboard
    PRIVATE boresight_opencv ${OPENCV_dnn} boresight_onnx fmt::fmt)
  target_link_options(boresight_networks PRIVATE LINKER:-Bsymbolic-functions LINKER:--no-undefined)
  install(TARGETS boresight_networks EXPORT boresight)
endif()
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/boresight)
install(EXPORT boresight NAMESPACE boresight:: FILE boresight-targets.cmake DESTINATION ${package_folder})
write_basic_package_version_file(boresight-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/boresight-config.cmake ${PROJECT_BINARY_DIR}/boresight-config-version.cmake DESTINATION ${package_folder})

if(BORESIGHT_PROGRAM)
  install(TARGETS boresight)
  install(DIRECTORY config/ DESTINATION ${CMAKE_INSTALL_DATADIR}/boresight)
  install(FILES README.md DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/boresight)
  install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/boresight)
  # Video libraries are loaded on demand, so no tool finds them.
  string(REGEX MATCH "^[0-9]+" avformat ${Ffmpeg_libavformat_VERSION})
  string(REGEX MATCH "^[0-9]+" swscale ${Ffmpeg_libswscale_VERSION})
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libavformat${avformat}, libswscale${swscale}, libeigen3-dev")
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core")
endif()
if(BORESIGHT_WINDOW)
  install(FILES resources/boresight.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
  install(FILES resources/boresight.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps)
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", qt6-qpa-plugins")
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME boresight)
set(CPACK_PACKAGE_CONTACT "The Boresight project")
set(CPACK_PACKAGE_DESCRIPTION "A workbench for multi-camera and thermal rigs that fly without GPS,
and the estimator that runs on board.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_STRIP_FILES ON)
include(CPack)
