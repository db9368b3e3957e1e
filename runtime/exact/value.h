#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "runtime/support/object.h"

namespace primrec::runtime {

// An even word is twice an integer in [-2^62, 2^62). An odd word is the address of an object, plus 1.
using Word = std::uint64_t;
// No value: a failed call, or one not yet computed.
inline constexpr Word absent_word = 1;
inline constexpr std::int64_t small_min = -(std::int64_t{1} << 62);
inline constexpr std::int64_t small_max = (std::int64_t{1} << 62) - 1;

// Ordered by inclusion up to `real`. A value has the narrowest form that holds it, so widening costs nothing.
enum class Type : std::uint8_t { nat, integer, rational, real, object };

// Any value of a running program. An integer is never big when it fits, and zero is always the word 0.
class Value {
 public:
  Value() = default;
  Value(std::int64_t integer) : word_(fits(integer) ? static_cast<Word>(integer) << 1 : big_word(integer)) {}
  template <class T>
  explicit Value(Ref<T> object)
      : word_(reinterpret_cast<Word>(static_cast<const Object*>(object.leak())) + 1) {}
  Value(const Value& other) : word_(other.word_) {
    if (holds_object()) object()->retain();
  }
  Value(Value&& other) noexcept : word_(other.leak()) {}
  Value& operator=(Value other) noexcept {
    std::swap(word_, other.word_);
    return *this;
  }
  ~Value() {
    if (holds_object()) object()->release();
  }

  static Value from_unsigned(std::uint64_t natural);
  static Value adopt(Word owned) {
    Value result;
    result.word_ = owned;
    return result;
  }
  Word leak() { return std::exchange(word_, 0); }
  Word word() const { return word_; }

  static constexpr bool fits(std::int64_t integer) { return small_min <= integer && integer <= small_max; }
  bool is_zero() const { return word_ == 0; }
  bool is_small() const { return (word_ & 1) == 0; }
  bool is(Object::Kind kind) const { return holds_object() && object()->kind() == kind; }
  bool is_integer() const { return is_small() || is(Object::Kind::integer); }
  bool is_exact() const { return is_integer() || is(Object::Kind::fraction); }

  std::int64_t small() const { return static_cast<std::int64_t>(word_) >> 1; }
  Object* object() const { return reinterpret_cast<Object*>(word_ - 1); }
  template <class T>
  T& as() const {
    return static_cast<T&>(*object());
  }

 private:
  bool holds_object() const { return (word_ & 1) != 0 && word_ != absent_word; }
  static Word big_word(std::int64_t integer);

  Word word_ = 0;
};

using Arguments = std::span<const Value>;

}  // namespace primrec::runtime
