#include "test/library/workshop.h"

namespace primrec::test {
namespace {

struct Small : Workshop {
  Small() { write("a.pr", "f(n) = n + 1\n"); }

  void refuses(const std::string& script, int exit_code, const std::string& message) const {
    const Outcome outcome = run(script);
    INFO(script, "\n", outcome.err);
    CHECK(outcome.exit_code == exit_code);
    CHECK(outcome.err.find(message) != std::string::npos);
  }
  // The symbols that are not in every library.
  std::string exports(const std::string& library) const {
    return output("nm -D --defined-only --format=just-symbols " + library +
                  " | grep -v -E '_(context_.*|error|free)$' | LC_ALL=C sort | xargs");
  }
};

TEST_CASE_FIXTURE(Small, "the same input gives the same bytes, in any folder") {
  output(R"(
    for folder in one 'two, with spaces'; do
      mkdir "$folder" "$folder/tmp"; cp "$HERE/inputs/sample.pr" "$folder"
      for name in libs.so s.o; do
        TMPDIR=$folder/tmp primrec compile "$PWD/$folder/sample.pr" -o "$folder/$name" --export mixed offset mul
      done
      rmdir "$folder/tmp"
    done
    diff -r one 'two, with spaces')");
}

TEST_CASE_FIXTURE(Small, "a file's name is only ever a name") {
  output(R"sh(primrec compile a.pr -o 'lib$(touch x); "*.so.1.2' --prefix odd)sh");
  CHECK(output("LC_ALL=C ls") == "$(touch x); \"*.h\na.pr\nlib$(touch x); \"*.so.1.2\n");
}

TEST_CASE_FIXTURE(Small, "a failure leaves the old files, and no others") {
  write("bad.pr", "f(n) = g(n)\n");
  output(
      "echo old | tee liba.so a.h; mkdir a.py tmp; printf '#!/bin/sh\\necho no room; exit 9' > ld; chmod +x "
      "ld");
  refuses("primrec compile bad.pr -o liba.so", 1, "bad.pr:1:8: error:");
  refuses("TMPDIR=tmp CC=./ld primrec compile a.pr -o liba.so", 2,
          "'./ld' failed with exit code 9:\nno room");
  refuses(R"sh(PATH=$(dirname "$(command -v primrec)") CC= primrec compile a.pr -o liba.so)sh", 2,
          "cannot run the linker 'cc'");
  refuses("printf '#!/bin/sh\\nkill -9 $$' > ld; CC=./ld primrec compile a.pr -o liba.so", 2,
          "was ended by signal 9");
  refuses("TMPDIR=absent primrec compile a.pr -o liba.so", 2, "cannot make a temporary folder in 'absent'");
  refuses("OBJCOPY=absent primrec compile a.pr -o a.o", 2, "'absent'");
  refuses("primrec compile a.pr -o liba.so --python", 2, "cannot write 'a.py'");
  refuses("ln -s /dev/full a.so; trap 'rm a.so' EXIT; primrec compile a.pr -o a.so", 2, "No space left");
  CHECK(output("cat liba.so a.h; LC_ALL=C ls -A . tmp | xargs") ==
        "old\nold\n.: a.h a.pr a.py bad.pr ld liba.so tmp tmp:\n");
}

TEST_CASE_FIXTURE(Small, "a library in use is replaced, not overwritten") {
  CHECK(output("echo old > liba.so; ln liba.so open; primrec compile a.pr -o liba.so; cat open") == "old\n");
}

TEST_CASE_FIXTURE(Small, "wrong requests are explained") {
  refuses("primrec compile a.pr -o a.pr", 2, "libNAME.so or NAME.o");
  refuses("primrec compile a.pr -o absent/liba.so", 2, "cannot write 'absent/liba.so'");
  refuses("primrec compile absent.pr -o liba.so", 2, "absent.pr");
  refuses("primrec compile -o liba.so", 2, "name a FILE");
  refuses("primrec compile a.pr -o lib3d.so", 2, "choose one with --prefix");
  refuses("primrec compile a.pr -o liba.so --prefix a-b", 2, "must be a C identifier");
  refuses("primrec compile a.pr -o libprimrec.so", 2, "belongs to the runtime");
  refuses("primrec compile a.pr -o liba.so --export g", 2, "no definition of 'g'");
  refuses("primrec compile a.pr -o liba.so --cpu z80", 2, "--cpu");
  refuses("primrec compile a.pr -o a.o --python", 2, "needs a shared library");
  refuses("echo '1 + 1' > b.pr; primrec compile b.pr -o libb.so", 1, "no definition to export");
}

TEST_CASE_FIXTURE(Small, "names that collide are refused where they are defined") {
  const auto collides = [&](const std::string& source, const std::string& flags, const std::string& message) {
    write("c.pr", source);
    refuses("primrec compile c.pr -o libc.so " + flags, 1, message);
  };
  collides("f(n) = n\nf_text(n) = n", "", "c.pr:2:1: error: 'f_text' needs the C name 'c_f_text'");
  collides("f'(n) = n\nf_prime(n) = n", "", "which collides with 'f''");
  collides("free(n) = n", "", "the library's own interface");
  collides("context = 1", "", "the library's own interface");
  collides("OK = 1", "--prefix C", "the library's own interface");
  collides("add(a, b) = a + b", "--prefix mpfr", "libmpfr");
  collides("pass(n) = n\npass_(n) = n", "--python", "the Python name 'pass_'");
}

TEST_CASE_FIXTURE(Small, "what is exported") {
  write("b.pr", "import \"a.pr\"\ng(x: rat) = x\nassert 0\n");
  write("first.pr", "h(n) = n\n");
  output("primrec compile -f first.pr b.pr -o libmy-b.so");
  CHECK(exports("libmy-b.so") == "my_b_f my_b_f_mpz my_b_f_text my_b_g_mpq my_b_g_text\n");
  output("primrec compile -o libb.so --prefix p_ --export g pi g b.pr");
  CHECK(exports("libb.so") == "p_g_mpq p_g_text p_pi_decimal p_pi_digits p_pi_integer p_pi_sequence\n");
}

TEST_CASE_FIXTURE(Small, "awkward names and comments give a valid header and module") {
  write("numbers.pr",
        "int(new, linux, EOF, result, text) = (new +  # */ /* ?\?/\n  linux  # \"\"\" \\\n  # \xff "
        "\xe2\x80\xae\n  )\n"
        "\xcf\x80'(lambda, context, _call) = lambda\nclass = sqrt(2)\n_call = 3\nabs(n) = n\n__name__ = 4\n");
  write("use.c", "#include <stdio.h>\n#include <gmp.h>\n#include \"numbers.h\"\n#include \"numbers.h\"\n");
  const Outcome outcome = run("primrec compile numbers.pr -o libnumbers.so --python");
  CHECK(outcome.err.find("'numbers_lib.py'") != std::string::npos);
  output(
      "for compiler in gcc \"$C99\" \"$CXX11 -x c++\"; do\n"
      "  $compiler -Wall -Werror -Wno-unused-command-line-argument -fsyntax-only use.c; done");
  if (PRIMREC_IS_SANITIZED) return;
  write("use.py",
        "import numbers_lib as m\n"
        "print(m.int_(1, 2, 0, 0, 0), m.u03c0_prime(5, 0, 0), m.class_.decimal(1), m._call_(), "
        "m.u__name__())\n");
  CHECK(output("python3 -W error use.py") == "3 5 1.4 3 4\n");
}

}  // namespace
}  // namespace primrec::test
