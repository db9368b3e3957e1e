// Stands in for libFuzzer: the same short series of edited samples in every run, with any compiler.
#include <glob.h>

#include <cstdio>
#include <random>
#include <span>
#include <vector>

#include "compiler/syntax/lexer.h"
#include "compiler/syntax/source.h"
#include "test/fuzz/properties.h"

namespace {

using namespace primrec::syntax;
using Tokens = std::vector<std::string>;

std::vector<Tokens> read_samples(const std::string& folder) {
  glob_t found = {};
  glob((folder + "/{language,errors}/{,inputs/}*.{pr,mgrf}").c_str(), GLOB_BRACE, nullptr, &found);
  std::vector<Tokens> samples;
  for (const char* path : std::span(found.gl_pathv, found.gl_pathc)) {
    const SourcePtr source = read_source(path);
    Lexer lexer(source->text());
    Tokens tokens;
    for (Token token = lexer.next(); token.kind != TokenKind::end_of_text; token = lexer.next())
      if (token.kind != TokenKind::newline || (!tokens.empty() && tokens.back() != "\n"))
        tokens.emplace_back(text_of({source, token.begin, token.end}));
    if (!tokens.empty()) samples.push_back(std::move(tokens));
  }
  globfree(&found);
  return samples;
}

// A few lines of a sample, with now and then a token dropped, a token from elsewhere or a random byte.
std::string edited(const Tokens& sample, std::mt19937& random) {
  std::size_t next = random() % sample.size();
  while (next > 0 && sample[next - 1] != "\n") --next;
  std::string text;
  for (std::size_t lines = 1 + random() % 6; lines > 0 && next < sample.size(); ++next) {
    const std::size_t edit = random() % 100;
    if (edit == 0) text += static_cast<char>(random());
    if (edit == 1 || edit == 2) text += sample[random() % sample.size()] + " ";
    if (edit != 2 && edit != 3) text += sample[next] + " ";
    if (sample[next] == "\n") --lines;
  }
  return text;
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<Tokens> samples = argc == 2 ? read_samples(argv[1]) : std::vector<Tokens>();
  if (samples.empty()) {
    std::fputs("give the folder of the file tests\n", stderr);
    return 2;
  }
  std::mt19937 random(1);
  for (int run = 0; run < 2000; ++run) {
    const std::string text = edited(samples[random() % samples.size()], random);
    LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(text.data()), text.size());
  }
}
