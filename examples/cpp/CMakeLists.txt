# SPDX-License-Identifier: GPL-3.0-or-later
cmake_minimum_required(VERSION 3.18)
project(round-trip LANGUAGES CXX)

find_package(fastpolar 0.3 REQUIRED)
add_executable(round_trip round_trip.cc)
target_link_libraries(round_trip PRIVATE fastpolar::core)
