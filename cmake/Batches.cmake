# Most of a file's time goes into Eigen's and Qt's templates, which a batch of files then shares.
set(CMAKE_UNITY_BUILD ON CACHE BOOL "Compile several files at a time")
set(CMAKE_UNITY_BUILD_BATCH_SIZE 12)

# These headers change often. Sources are batched by which of them they include, so that an edit of
# one does not rebuild a source that merely shares a batch with its users.
set(BORESIGHT_OFTEN_EDITED core/params/params.h core/rig/rig.h)

# Sets OUT to those of BORESIGHT_OFTEN_EDITED that FILE includes, directly or not. This is worked out
# only when CMake runs. If the includes have changed since, builds are slower but still right.
function(boresight_often_edited_headers file out)
  get_property(known GLOBAL PROPERTY "often_edited_${file}" SET)
  if(NOT known AND EXISTS ${PROJECT_SOURCE_DIR}/${file})
    set_property(GLOBAL PROPERTY "often_edited_${file}" "")  # This ends a cycle of includes.
    file(STRINGS ${PROJECT_SOURCE_DIR}/${file} includes REGEX "^#include \"" ENCODING UTF-8)
    list(TRANSFORM includes REPLACE "^#include \"([^\"]*)\".*" "\\1")
    set(found "")
    foreach(header IN LISTS includes)
      boresight_often_edited_headers(${header} indirect)
      list(APPEND found ${indirect})
      if(header IN_LIST BORESIGHT_OFTEN_EDITED)
        list(APPEND found ${header})
      endif()
    endforeach()
    list(REMOVE_DUPLICATES found)
    list(SORT found)
    set_property(GLOBAL PROPERTY "often_edited_${file}" "${found}")
  endif()
  get_property(found GLOBAL PROPERTY "often_edited_${file}")
  set(${out} "${found}" PARENT_SCOPE)
endfunction()

# boresight_batch(TARGET) puts the target's sources into batches.
function(boresight_batch target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(files ${target} SOURCES)
  list(FILTER files INCLUDE REGEX "\\.cpp$")
  foreach(file IN LISTS files)
    cmake_path(ABSOLUTE_PATH file OUTPUT_VARIABLE path)
    cmake_path(RELATIVE_PATH path BASE_DIRECTORY ${PROJECT_SOURCE_DIR})
    boresight_often_edited_headers(${path} headers)
    list(TRANSFORM headers REPLACE ".*/(.*)\\.h" "\\1_")
    string(JOIN "" group ${headers} batch)
    math(EXPR number "(0${count_${group}}) / ${CMAKE_UNITY_BUILD_BATCH_SIZE}")
    math(EXPR count_${group} "0${count_${group}} + 1")
    set_source_files_properties(${file} PROPERTIES UNITY_GROUP ${group}_${number})
  endforeach()
endfunction()
