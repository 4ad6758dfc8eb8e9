#include "checker/check.hpp"
