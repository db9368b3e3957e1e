#include <doctest/doctest.h>

#include <cstdlib>

#include "compiler/engine/engine.h"
#include "compiler/ir/print.h"
#include "compiler/ir/verify.h"
#include "runtime/exact/integer.h"
#include "test/engine/random_program.h"
#include "test/engine/reference.h"

namespace primrec::test {
namespace {

// SEEDS=FIRST,COUNT tries other programs.
std::pair<std::uint64_t, std::uint64_t> seeds() {
  const char* text = std::getenv("SEEDS");
  if (!text) return {0, 120};
  char* rest = nullptr;
  const std::uint64_t first = std::strtoull(text, &rest, 10);
  return {first, first + std::strtoull(rest + 1, nullptr, 10)};
}

struct Engines {
  runtime::Job job;
  runtime::Context context{job};
  engine::Engine both[2] = {engine::Engine(engine::Mode::interpreter), engine::Engine(engine::Mode::jit)};
};

}  // namespace

TEST_CASE("random programs agree in the reference, the interpreter and the JIT") {
  Engines engines;
  int compared = 0;
  for (auto [seed, end] = seeds(); seed < end; ++seed) {
    RandomProgram random(seed);
    const ir::Function function = random.function({ir::Type::nat, ir::Type::integer}, 2 + seed % 3);
    ir::verify(function);
    for (int trial = 0; trial < 30; ++trial) try {
        const std::vector<mpz_class> arguments = {random.edge_value(ir::Type::nat),
                                                  random.edge_value(ir::Type::integer)};
        const mpz_class expected = reference_value(function, arguments);
        const ir::Value values[] = {to_value(arguments[0]), to_value(arguments[1])};
        for (engine::Engine& engine : engines.both) {
          const ir::Value value = engine.load(function)->call(engines.context, values);
          if (mpz_class(runtime::IntegerView(value)) == expected) continue;
          FAIL("seed ", std::uint64_t{seed}, ", engine ", &engine - engines.both, " at ",
               arguments[0].get_str(), ", ", arguments[1].get_str(), " gives ",
               mpz_class(runtime::IntegerView(value)).get_str(), ", not ", expected.get_str(), "\n",
               ir::print(function));
        }
        ++compared;
      } catch (const TooCostly&) {
      }
  }
  CHECK(compared > 1000);
}

TEST_CASE("random digit functions fill the same planes in the interpreter and the JIT, from any position") {
  constexpr std::uint64_t positions[] = {
      1, 151, 90, (1 << 30) - 200, (1 << 30) - 70, (1ULL << 32) - 70, 3'037'000'450, (1ULL << 62) - 150};
  constexpr std::uint64_t count = 150;
  Engines engines;
  int compared = 0;
  for (auto [seed, end] = seeds(); seed < end; ++seed) {
    RandomProgram random(seed);
    const ir::Function function =
        seed % 2 == 0 ? random.digit_function(1 + seed % 3) : random.tame_digit_function();
    runtime::Carry carries[2];
    for (const std::uint64_t first : positions) try {
        std::vector<std::uint64_t> expected(6, 0), planes[2];
        const auto block = [&](std::vector<std::uint64_t>& words) {
          return runtime::DigitBlock{first, count, &words[0], &words[3]};
        };
        // The reference is slow, so it checks a few digits, and the two engines check each other.
        for (const std::uint64_t offset : {0, 63, 64, 149})
          block(expected).set(offset, to_value(reference_value(function, {first + offset})));
        engines.job.limits = {.max_steps = 200'000, .max_memory = 1 << 20};
        for (const int which : {0, 1}) {
          engines.job.begin();
          runtime::Context context(engines.job);
          planes[which].assign(6, 0x5555);
          engines.both[which].load(function)->fill(context, {}, block(planes[which]), carries[which]);
          engines.job.limits = {};
        }
        constexpr std::uint64_t checked[] = {1ULL << 42, 1ULL << 63, 1ULL << 63 | 1};
        bool agree = planes[0] == planes[1];
        for (std::size_t word = 0; word < 6; ++word)
          agree = agree && (planes[0][word] & checked[word % 3]) == expected[word];
        if (!agree) FAIL("seed ", std::uint64_t{seed}, " from ", first, "\n", ir::print(function));
        ++compared;
      } catch (const TooCostly&) {
      } catch (const runtime::Error& error) {
        CHECK(error.failure() != runtime::Failure::program);
      }
  }
  CHECK(compared > 300);
}

TEST_CASE("a search that is probed in lanes finds what the interpreter does") {
  constexpr std::int64_t counts[] = {1, 15, 16, 17, 31, 32, 33, 34, 65, 200};
  constexpr std::int64_t arguments[] = {
      0, 70, 1000, 30'030, (1 << 19) - 90, (1 << 30) - 20, (1LL << 32) - 20, (1LL << 49) - 20, 1LL << 61};
  Engines engines;
  for (auto [seed, end] = seeds(); seed < end; seed += 2) {
    const ir::Function function = RandomProgram(seed).long_search();
    for (const std::int64_t argument : arguments)
      for (const std::int64_t count : counts) {
        if (argument > 1 << 20 && count != 34) continue;
        const ir::Value values[] = {count, argument};
        std::int64_t results[2];
        for (const int which : {0, 1})
          results[which] = engines.both[which].load(function)->call(engines.context, values).small();
        REQUIRE_MESSAGE(results[0] == results[1], "at ", count, ", ", argument, "\n", ir::print(function));
      }
  }
}

}  // namespace primrec::test
