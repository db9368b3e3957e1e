"""Uses the generated module, and holds its answers to those of the JIT."""
import subprocess
import sys
import threading
import unittest
from fractions import Fraction

import sample

SOURCE = sys.argv.pop()


def jit(*words: str) -> list[str]:
    command = ["primrec", *words, "-f", SOURCE, "--engine", "jit"]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout.split()


class Module(unittest.TestCase):
    def test_exact_values(self) -> None:
        self.assertEqual(sample.mul(7**20000, 3), 3 * 7**20000)
        self.assertEqual(sample.difference(-5, b=2**70), -5 - 2**70)
        self.assertEqual(sample.harmonic(30), sum(Fraction(1, k) for k in range(1, 31)))
        self.assertEqual(sample.offset(1), 10**30 + 2 + Fraction(1, 3**50))
        self.assertEqual(sample.third(), Fraction(1, 3))
        for x in (Fraction(-5, 4), "-5/4", "-1.25"):
            self.assertEqual(sample.reciprocal(x), Fraction(-4, 5))

    def test_reals_are_those_of_the_jit(self) -> None:
        names = ("thue", "carried", "root2", "euler", "mixed", "searched")
        numbers = {name: getattr(sample, name) for name in names}
        for name, x in {**numbers, "scaled(3, -1/2)": sample.scaled(3, "-1/2")}.items():
            with self.subTest(name):
                integer, digits = jit("digits", name, "-n", "5000")
                expected = ["-0+".index(digit) - 1 for digit in digits]
                self.assertEqual((x.integer(), x.digits(1, 5000)), (int(integer), expected))
                self.assertEqual(x.digits(4000, 70), expected[3999:4069])
                self.assertEqual([x.decimal(2000)], jit("eval", name, "-d", "2000"))
                total = sum(Fraction(digit, 2 << i) for i, digit in enumerate(expected[:100]))
                self.assertEqual(x.sequence(100), int(integer) + total)

    def test_sequences_without_a_modulus(self) -> None:
        context = sample.Context()
        for name in ("settling", "wandering"):
            expected = [Fraction(text) for text in jit("sequence", name, "-n", "12")]
            for index in (*range(1, 13), 7):
                self.assertEqual(getattr(sample, name).sequence(index, context=context), expected[index - 1])
            self.assertFalse(hasattr(getattr(sample, name), "digits"))

    def test_errors(self) -> None:
        for status, call in (
            (sample.Error.ERROR, lambda: sample.reciprocal(0)),
            (sample.Error.INVALID_ARGUMENT, lambda: sample.mul(-1, 1)),
            (sample.Error.INVALID_ARGUMENT, lambda: sample.root2.decimal(2**64 + 3)),
            (sample.Error.INVALID_ARGUMENT, lambda: sample.Context(timeout=-1)),
            (sample.Error.LIMIT, lambda: sample.huge(90)),
            (sample.Error.LIMIT, lambda: sample.mix(10**6, context=sample.Context(max_steps=1000))),
            (sample.Error.UNDECIDED, lambda: sample.unknown.decimal(3, context=sample.Context(lookahead=99))),
        ):
            with self.assertRaisesRegex(sample.Error, "[a-z]") as caught:
                call()
            self.assertEqual(caught.exception.status, status)
        self.assertRaises(TypeError, sample.mul, 1.5, 2)

    def test_cancellation(self) -> None:
        context = sample.Context()
        threading.Timer(0.02, context.cancel).start()
        self.assertRaisesRegex(sample.Error, "interrupted", sample.endless, 0, context=context)
        self.assertEqual(sample.mul(2, 3, context=context), 6)


unittest.main()
