#include <primrec/primrec.h>

#include <iostream>

int main() {
  primrec::Session session({.timeout_seconds = 10});
  try {
    session.load(
        "add = R(P1, C(S, P2))\n"
        "thue = prcn(0, i: popcount(i) % 2)\n");

    const primrec::Function add = session.function("add");
    std::cout << session.text(session.call(add, {session.evaluate("10^30"), 7})) << '\n';

    const primrec::Number thue = session.evaluate("thue");
    std::cout << session.text(thue, {.places = 20}) << '\n';
    session.digits(thue, 1, 16, [](std::string_view piece) { std::cout << piece; });
    std::cout << '\n';
  } catch (const primrec::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
