#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <type_traits>
#include <utility>
#include <vector>

namespace beegees {

/// A copyable value of a type that only its owner knows. Unlike `std::any` it holds up to
/// `Capacity` bytes in place: searches copy these values millions of times a second.
template <std::size_t Capacity>
class Erased {
  template <class T>
  static constexpr bool fits = sizeof(T) <= Capacity && alignof(T) <= alignof(std::max_align_t);
  // A vector of one element is a box with value semantics.
  template <class T>
  using Stored = std::conditional_t<fits<T>, T, std::vector<T>>;

 public:
  template <class T>
  Erased(std::in_place_t /*tag*/, T value) : operations_(&operations_for<Stored<T>>) {
    if constexpr (fits<T>) {
      new (bytes_) T(std::move(value));
    } else {
      (new (bytes_) std::vector<T>())->push_back(std::move(value));
    }
  }
  Erased(const Erased& other) : operations_(other.operations_) {
    operations_->copy(other.bytes_, bytes_);
  }
  Erased(Erased&& other) noexcept : operations_(other.operations_) {
    operations_->move(other.bytes_, bytes_);
  }
  Erased& operator=(const Erased& other) {
    if (this == &other) return *this;
    if (operations_ != other.operations_) return *this = Erased(other);
    operations_->assign(other.bytes_, bytes_);
    return *this;
  }
  Erased& operator=(Erased&& other) noexcept {
    if (this == &other) return *this;
    operations_->destroy(bytes_);
    operations_ = other.operations_;
    operations_->move(other.bytes_, bytes_);
    return *this;
  }
  ~Erased() { operations_->destroy(bytes_); }

  /// `T` must be the type that was stored.
  template <class T>
  T& as() {
    auto& stored = *std::launder(reinterpret_cast<Stored<T>*>(bytes_));
    if constexpr (fits<T>) {
      return stored;
    } else {
      return stored.front();
    }
  }
  template <class T>
  const T& as() const {
    return const_cast<Erased*>(this)->as<T>();
  }

 private:
  struct Operations {
    void (*copy)(const void* from, void* to);
    void (*assign)(const void* from, void* to);
    void (*move)(void* from, void* to);
    void (*destroy)(void* value);
  };

  template <class T>
  static constexpr Operations operations_for{
      [](const void* from, void* to) { new (to) T(*static_cast<const T*>(from)); },
      [](const void* from, void* to) { *static_cast<T*>(to) = *static_cast<const T*>(from); },
      [](void* from, void* to) { new (to) T(std::move(*static_cast<T*>(from))); },
      [](void* value) { std::destroy_at(static_cast<T*>(value)); }};

  alignas(std::max_align_t) std::byte bytes_[Capacity];
  const Operations* operations_;
};

}  // namespace beegees
