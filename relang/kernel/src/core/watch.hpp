// The limits that the running thread works under.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <stdexcept>
#include <utility>

namespace relang {

using u8 = std::uint8_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using i64 = std::int64_t;

struct MemoryLimit : std::runtime_error {
  MemoryLimit() : std::runtime_error("the memory limit was reached") {}
};

// While a Watch lives, work on its thread calls `check` every few milliseconds. `check` stops the work by throwing.
class Watch {
 public:
  Watch(std::size_t bytes, std::function<void()> check)
      : bytes_(bytes), check_(std::move(check)), outer_(std::exchange(current_, this)) {}
  ~Watch() { current_ = outer_; }
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;

  static std::size_t bytes_allowed() { return current_ ? current_->bytes_ : SIZE_MAX; }

  static void poll() {
    if (!current_ || Clock::now() < current_->due_) return;
    current_->check_();
    current_->due_ = Clock::now() + kPeriod;
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr std::chrono::milliseconds kPeriod{25};
  static inline thread_local Watch* current_ = nullptr;

  std::size_t bytes_;
  std::function<void()> check_;
  Watch* outer_;
  Clock::time_point due_ = Clock::now() + kPeriod;
};

// Counts the steps of a loop, so that the clock is read only now and then.
class Ticker {
 public:
  void tick(std::size_t steps = 1) {
    if ((steps_ += steps) < 1 << 14) return;
    steps_ = 0;
    Watch::poll();
  }

 private:
  std::size_t steps_ = 0;
};

inline void require(bool condition, const char* what) {
  if (!condition) throw std::invalid_argument(what);
}

}  // namespace relang
