cmake_minimum_required(VERSION 3.18...3.31)
project(clustscore LANGUAGES CXX)

option(CLUSTSCORE_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
find_package(Threads REQUIRED)

# NOMINSIZE: nanobind optimises for size unless told that the module holds hot loops.
nanobind_add_module(_native NOMINSIZE module.cpp)
target_link_libraries(_native PRIVATE Threads::Threads)

if(CLUSTSCORE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(_native PRIVATE ${sanitizers} -g -O1 -D_GLIBCXX_ASSERTIONS)
  target_link_options(_native PRIVATE ${sanitizers})
endif()

install(TARGETS _native LIBRARY DESTINATION clustscore/kernels)
