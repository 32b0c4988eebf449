# Finds ROS 2 in the wheels of pip's build environment, where there are any.
find_package(Python REQUIRED COMPONENTS Interpreter)
set(Python3_EXECUTABLE "${Python_EXECUTABLE}")
set(MYOEXO_PYTHON python3)
set(PYTHON_INSTALL_DIR "${SKBUILD_PLATLIB_DIR}" CACHE INTERNAL "")
set(BUILD_TESTING OFF CACHE BOOL "" FORCE)

execute_process(
  COMMAND "${Python_EXECUTABLE}" -c
    "import ament_package, pathlib; print(pathlib.Path(ament_package.__file__).parents[4])"
  OUTPUT_VARIABLE ros_prefix OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(ros_prefix)
  list(PREPEND CMAKE_PREFIX_PATH "${ros_prefix}")
  set(ENV{AMENT_PREFIX_PATH} "${ros_prefix}")
  find_package(ament_cmake REQUIRED)
endif()
