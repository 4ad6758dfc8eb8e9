cmake_minimum_required(VERSION 3.25)
project(example LANGUAGES CXX)

find_package(beegees 0.1 REQUIRED)
beegees_add_checker(my-checker properties.cpp two_chain.cpp habits.cpp)
