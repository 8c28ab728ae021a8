// Storage that counts against the memory limit.
#pragma once

#include <algorithm>
#include <cstring>
#include <type_traits>
#include <vector>

#include "core/watch.hpp"

namespace relang {

void charge(std::size_t bytes);  // throws MemoryLimit
void refund(std::size_t bytes) noexcept;
std::size_t bytes_in_use();

// Like realloc. Large blocks grow without being copied, and sit on huge pages where the system has them.
void* resize_block(void* block, std::size_t old_bytes, std::size_t new_bytes);
void free_block(void* block, std::size_t bytes) noexcept;

// A vector of plain data that leaves new items unset unless told otherwise.
template <class T>
class Buffer {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Buffer() = default;
  Buffer(std::size_t size, T value) { assign(size, value); }
  Buffer(const Buffer& other) { append(other.data_, other.size_); }
  Buffer(Buffer&& other) noexcept { swap(other); }
  Buffer& operator=(Buffer other) noexcept {
    swap(other);
    return *this;
  }
  ~Buffer() { free_block(data_, capacity_ * sizeof(T)); }

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* begin() { return data_; }
  T* end() { return data_ + size_; }
  const T* begin() const { return data_; }
  const T* end() const { return data_ + size_; }
  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  T& back() { return data_[size_ - 1]; }

  void clear() { size_ = 0; }
  T pop() { return data_[--size_]; }
  void push(T value) {
    reserve(size_ + 1);
    data_[size_++] = value;
  }
  void resize(std::size_t size) {
    reserve(size);
    size_ = size;
  }
  void extend_to(std::size_t size, T value) {
    std::size_t old = size_;
    resize(std::max(size, old));
    std::fill(data_ + old, end(), value);
  }
  void assign(std::size_t size, T value) {
    clear();
    extend_to(size, value);
  }
  void append(const T* items, std::size_t count) {
    resize(size_ + count);
    if (count) std::memcpy(static_cast<void*>(end() - count), items, count * sizeof(T));
  }
  void reserve(std::size_t size) {
    if (size > capacity_) grow(size);
  }
  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(capacity_, other.capacity_);
  }

 private:
  void grow(std::size_t size) {
    std::size_t capacity = std::max(size, capacity_ + (capacity_ < 1 << 20 ? capacity_ + 4 : capacity_ / 4));
    data_ = static_cast<T*>(resize_block(data_, capacity_ * sizeof(T), capacity * sizeof(T)));
    capacity_ = capacity;
  }

  T* data_ = nullptr;
  std::size_t size_ = 0, capacity_ = 0;
};

// For standard containers.
template <class T>
struct Counted {
  using value_type = T;
  Counted() = default;
  template <class U>
  Counted(const Counted<U>&) {}
  T* allocate(std::size_t count) { return static_cast<T*>(resize_block(nullptr, 0, count * sizeof(T))); }
  void deallocate(T* block, std::size_t count) noexcept { free_block(block, count * sizeof(T)); }
  bool operator==(const Counted&) const { return true; }
  bool operator!=(const Counted&) const { return false; }
};

template <class T>
using Vector = std::vector<T, Counted<T>>;

inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address);
  asm volatile("");  // or GCC takes a function that only fetches ahead to do nothing, and drops the calls to it
#endif
}

}  // namespace relang
