#include "compiler/driver/repl/line_editor.h"

#include <histedit.h>
#include <langinfo.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <clocale>
#include <csignal>
#include <cstdlib>

#include "compiler/driver/cli/console.h"
#include "compiler/syntax/unicode.h"

namespace primrec::driver {
namespace {

constexpr int history_length = 2000;
// Goes round the parts of a prompt that take no room.
constexpr char invisible = '\1';

// Creates its folders. Empty if the user has no home.
std::string history_path() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  std::string path = state && *state == '/' ? state
                     : home && *home        ? std::string(home) + "/.local/state"
                                            : "";
  if (path.empty()) return path;
  path += "/primrec/history";
  for (std::size_t slash = path.find('/', 1); slash != std::string::npos; slash = path.find('/', slash + 1))
    mkdir(path.substr(0, slash).c_str(), 0700);
  return path;
}

// Programs are UTF-8, whatever the locale.
void use_utf8() {
  std::setlocale(LC_CTYPE, "");
  if (std::string_view(nl_langinfo(CODESET)) != "UTF-8") std::setlocale(LC_CTYPE, "C.UTF-8");
}

bool input_is_waiting() {
  int bytes = 0;
  return ioctl(STDIN_FILENO, FIONREAD, &bytes) == 0 && bytes > 0;
}

std::string in_columns(const std::vector<std::string>& words) {
  winsize window{};
  const std::size_t width =
      ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col ? window.ws_col : 80;
  const std::size_t column = std::ranges::max(words, {}, &std::string::size).size() + 2;
  const std::size_t in_a_row = std::max<std::size_t>(1, width / column);
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i)
    text += (i % in_a_row == 0 ? "\n" : std::string(column - words[i - 1].size(), ' ')) + words[i];
  return text + "\n";
}

}  // namespace

class LineEditor::State {
 public:
  explicit State(Completer completer) : completer_(std::move(completer)) {
    use_utf8();
    editor_ = el_init("primrec", stdin, stderr, stderr);
    history_ = history_init();
    if (!editor_ || !history_) throw std::bad_alloc();
    load_history();
    el_set(editor_, EL_CLIENTDATA, this);
    el_set(editor_, EL_EDITOR, "emacs");
    // Ctrl-C and Ctrl-Z are keys while a line is edited: libedit's signal handlers are unsafe among threads.
    el_set(editor_, EL_SETTY, "-d", "-isig", nullptr);
    el_set(editor_, EL_HIST, history, history_);
    el_set(editor_, EL_PROMPT_ESC, +[](EditLine* editor) { return of(editor).prompt_.data(); }, invisible);
    add_action<&State::complete>("complete");
    add_action<&State::interrupt>("interrupt");
    add_action<&State::suspend>("suspend");
    bind_keys();
    el_source(editor_, nullptr);
  }

  ~State() {
    el_end(editor_);
    history_end(history_);
  }

  Input read(std::string_view prompt) {
    prompt_ = prompt;
    // libedit drops an invisible part at the very end, so the final space stays outside.
    if (wants_colour(STDERR_FILENO))
      prompt_ = "\1\x1b[1;36m\1" + prompt_.substr(0, prompt.size() - 1) + "\1\x1b[0m\1 ";
    el_resize(editor_);
    // Before the prompt shows, or the terminal would echo keys that come at once.
    el_set(editor_, EL_PREP_TERM, 1);
    int count = 0;
    errno = 0;
    interrupted_ = false;
    if (const char* line = el_gets(editor_, &count)) {
      Input input = {.line = line};
      remember(input.line.substr(0, input.line.find_last_not_of(" \n") + 1));
      return input;
    }
    const bool interrupted = interrupted_ || (count < 0 && errno == EINTR);
    el_set(editor_, EL_PREP_TERM, 0);
    std::fputs(interrupted ? "^C\n" : "\n", stderr);
    return {.line = "", .interrupted = interrupted, .ended = !interrupted};
  }

 private:
  static State& of(EditLine* editor) {
    void* state = nullptr;
    el_get(editor, EL_CLIENTDATA, &state);
    return *static_cast<State*>(state);
  }

  template <unsigned char (State::*action)()>
  void add_action(const char* name) {
    el_set(editor_, EL_ADDFN, name, name, +[](EditLine* editor, int) { return (of(editor).*action)(); });
  }

  void bind_keys() {
    constexpr const char* bindings[][2] = {
        {"^C", "interrupt"},
        {"^Z", "suspend"},
        {"^I", "complete"},
        {"^R", "em-inc-search-prev"},
        {"^W", "ed-delete-prev-word"},
        {"\\e[3~", "ed-delete-next-char"},
        {"\\e[1~", "ed-move-to-beg"},
        {"\\e[4~", "ed-move-to-end"},
        {"\\e[1;5C", "em-next-word"},
        {"\\e[1;5D", "ed-prev-word"},
        // Round a paste, if another program has left the terminal asking for them.
        {"\\e[200~", "ed-redisplay"},
        {"\\e[201~", "ed-redisplay"},
    };
    for (const auto& [key, action] : bindings) el_set(editor_, EL_BIND, key, action, nullptr);
  }

  void load_history() {
    history(history_, &event_, H_SETSIZE, history_length);
    history(history_, &event_, H_SETUNIQUE, 1);
    // Saving what was loaded keeps the file short. Later lines are appended, so sessions can run side by
    // side.
    if (history(history_, &event_, H_LOAD, history_path_.c_str()) > 2 * history_length)
      history(history_, &event_, H_SAVE, history_path_.c_str());
  }

  void remember(const std::string& line) {
    if (line.empty() || history(history_, &event_, H_ENTER, line.c_str()) <= 0) return;
    std::FILE* file = std::fopen(history_path_.c_str(), "ae");
    if (!file) return;
    // libedit saves one entry more than it is told to.
    history(history_, &event_, H_NSAVE_FP, std::size_t{0}, file);
    std::fclose(file);
  }

  unsigned char interrupt() {
    interrupted_ = true;
    return CC_EOF;
  }

  unsigned char suspend() {
    el_set(editor_, EL_PREP_TERM, 0);
    kill(0, SIGTSTP);
    el_set(editor_, EL_PREP_TERM, 1);
    return CC_REDISPLAY;
  }

  unsigned char complete() {
    const LineInfo* line = el_line(editor_);
    const Completions found =
        completer_({line->buffer, static_cast<std::size_t>(line->cursor - line->buffer)});
    const bool indents = std::all_of(line->buffer, line->cursor, [](char letter) { return letter == ' '; });
    // A tab in pasted text is a space.
    if (indents || (input_is_waiting() && (found.words.size() != 1 || !may_follow_a_name())))
      return insert(" ");
    if (found.words.empty()) return CC_ERROR;

    const std::string& first = found.words.front();
    std::size_t common = std::ranges::mismatch(first, found.words.back()).in1 - first.begin();
    while (common > found.typed && syntax::is_continuation_byte(first[common])) --common;
    if (common > found.typed) return insert(first.substr(found.typed, common - found.typed));
    if (found.words.size() == 1) return insert(" ");
    std::fputs(in_columns(found.words).c_str(), stderr);
    return CC_REDISPLAY;
  }

  // Of the key that is waiting. After a tab, `(` suggests fast typing, and `=` or `#` text in columns.
  bool may_follow_a_name() {
    wchar_t key[2] = {};
    if (el_wgetc(editor_, key) != 1) return false;
    el_wpush(editor_, key);
    return std::wstring_view(L" ([),\r\n").find(key[0]) != std::wstring_view::npos;
  }

  unsigned char insert(const std::string& text) {
    return el_insertstr(editor_, text.c_str()) == 0 ? CC_REFRESH : CC_ERROR;
  }

  Completer completer_;
  const std::string history_path_ = history_path();
  EditLine* editor_ = nullptr;
  History* history_ = nullptr;
  HistEvent event_{};
  std::string prompt_;
  bool interrupted_ = false;
};

LineEditor::LineEditor(Completer completer) : state_(std::make_unique<State>(std::move(completer))) {}
LineEditor::~LineEditor() = default;

LineEditor::Input LineEditor::read(std::string_view prompt) { return state_->read(prompt); }

}  // namespace primrec::driver
