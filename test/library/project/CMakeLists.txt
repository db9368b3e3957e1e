# A project that knows primrec only as its users do.
cmake_minimum_required(VERSION 3.25)
project(outside C CXX)

if(REPOSITORY)
  include(FetchContent)
  FetchContent_Declare(primrec GIT_REPOSITORY ${REPOSITORY} GIT_TAG main)
  FetchContent_MakeAvailable(primrec)
else()
  find_package(primrec 0.1 REQUIRED COMPONENTS embed)
endif()

primrec_add_library(scale scale.pr)
primrec_add_library(constants scale.pr STATIC PREFIX known CPU native EXPORT pi e)
install(TARGETS scale)

add_executable(client client.c)
target_link_libraries(client PRIVATE scale constants)

add_executable(embedder ${EMBEDDER})
target_link_libraries(embedder PRIVATE primrec::embed)
