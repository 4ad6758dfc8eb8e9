cmake_minimum_required(VERSION 3.25)
project(fetching LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(beegees GIT_REPOSITORY "${REPOSITORY}" GIT_TAG "${COMMIT}")
FetchContent_MakeAvailable(beegees)

beegees_add_checker(my-checker ../example/properties.cpp ../example/two_chain.cpp)
beegees_add_checker(my-node ../../../docs/examples/jolteon.cpp)

enable_testing()
add_test(NAME beegees COMMAND beegees::beegees check --views 3)
add_test(NAME two-chain COMMAND my-checker check --protocol two-chain --views 3)
add_test(NAME my-jolteon COMMAND my-node fuzz --protocol my-jolteon --runs 200)
