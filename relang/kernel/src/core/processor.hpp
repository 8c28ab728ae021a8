// Running a loop with the widest vectors that the processor has.
//
// The compilers' `target_clones` would do this too. But Clang leaves some templates undefined inside it, and with Zig
// it links in a run-time library whose own exp, log and memcpy displace the system's.
#pragma once

#if defined(__x86_64__) && defined(__linux__) && defined(__GNUC__)
#include <cpuid.h>

// On the loop and on what it calls, so that they are compiled anew for each width.
#define RELANG_FOR_EACH_PROCESSOR __attribute__((always_inline)) inline

namespace relang {

// Wide registers count only if the operating system saves them.
inline unsigned vector_bits() {
  constexpr unsigned kSaves256 = 0x06, kSaves512 = 0xE6;
  unsigned a, b, c, d, saved;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_AVX)) return 128;
  __asm__ volatile("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
  if ((saved & kSaves256) != kSaves256 || !__get_cpuid_count(7, 0, &a, &b, &c, &d) || !(b & bit_AVX2)) return 128;
  return (saved & kSaves512) == kSaves512 && (b & bit_AVX512F) ? 512 : 256;
}

template <auto loop, class... Arguments>
__attribute__((target("avx2"))) void with_256_bits(const Arguments&... arguments) {
  loop(arguments...);
}

template <auto loop, class... Arguments>
__attribute__((target("avx512f"))) void with_512_bits(const Arguments&... arguments) {
  loop(arguments...);
}

template <auto loop, class... Arguments>
void with_widest_vectors(const Arguments&... arguments) {
  static const unsigned bits = vector_bits();
  if (bits == 512) return with_512_bits<loop>(arguments...);
  if (bits == 256) return with_256_bits<loop>(arguments...);
  loop(arguments...);
}

}  // namespace relang
#else
#define RELANG_FOR_EACH_PROCESSOR inline

namespace relang {

template <auto loop, class... Arguments>
void with_widest_vectors(const Arguments&... arguments) {
  loop(arguments...);
}

}  // namespace relang
#endif
