cmake_minimum_required(VERSION 3.18)
project(flowgraph LANGUAGES CXX)

find_package(gnuradio-fastpolar 0.1 REQUIRED)
add_executable(flowgraph flowgraph.cc)
target_link_libraries(flowgraph PRIVATE gnuradio::gnuradio-fastpolar)
