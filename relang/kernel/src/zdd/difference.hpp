// The minimal sets that one function has and another lacks.
#pragma once

#include <tuple>

#include "zdd/family.hpp"

namespace relang {

// The minimal cut sets of `before`, those that only `after` has, and those that only `before` has. Both roots are
// constants, or decisions of the program's last module. That must test neither of the program's last two events.
std::tuple<Family, Family, Family> compare_sets(const Program& program, u32 before, u32 after, bool monotone);

}  // namespace relang
