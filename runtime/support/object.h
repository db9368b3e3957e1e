#pragma once

#include <atomic>
#include <cstdint>
#include <utility>

namespace primrec::runtime {

// Anything that a value can point to. Objects are shared between threads, so one that changes locks.
class Object {
 public:
  enum class Kind : std::uint8_t { integer, fraction, real, code, closure, other };

  explicit Object(Kind kind) : kind_(kind) {}
  Object(const Object&) = delete;
  Object& operator=(const Object&) = delete;
  virtual ~Object() = default;

  Kind kind() const { return kind_; }
  bool unique() const { return references_.load(std::memory_order_acquire) == 1; }
  void retain() const { references_.fetch_add(1, std::memory_order_relaxed); }
  void release() const {
    if (unique() || references_.fetch_sub(1, std::memory_order_acq_rel) == 1) delete this;
  }

 private:
  mutable std::atomic<std::uint32_t> references_ = 1;
  Kind kind_;
};

// Shared ownership of an object.
template <class T>
class Ref {
 public:
  Ref() = default;
  explicit Ref(T* shared) : object_(shared) {
    if (object_) object_->retain();
  }
  Ref(const Ref& other) : Ref(other.object_) {}
  Ref(Ref&& other) noexcept : object_(other.leak()) {}
  template <class Derived>
  Ref(Ref<Derived> other) : object_(other.leak()) {}
  Ref& operator=(Ref other) noexcept {
    std::swap(object_, other.object_);
    return *this;
  }
  ~Ref() {
    if (object_) object_->release();
  }

  static Ref adopt(T* owned) {
    Ref result;
    result.object_ = owned;
    return result;
  }
  T* leak() { return std::exchange(object_, nullptr); }

  T* get() const { return object_; }
  T* operator->() const { return object_; }
  T& operator*() const { return *object_; }
  explicit operator bool() const { return object_ != nullptr; }
  bool operator==(const Ref& other) const = default;

 private:
  T* object_ = nullptr;
};

template <class T, class... Arguments>
Ref<T> make(Arguments&&... arguments) {
  return Ref<T>::adopt(new T(std::forward<Arguments>(arguments)...));
}

}  // namespace primrec::runtime
