import math
import re

from harness import CircuitTest, main

RC = "low pass\nVin in 0 AC 1\nR1 in out 1k\nC1 out 0 1u\n"


def ladder(sections):
    nodes = ["in", *(f"n{index}" for index in range(1, sections)), "out"]
    parts = (f"R{k} {nodes[k]} {nodes[k + 1]} {k + 1}k\nC{k} {nodes[k + 1]} 0 {47 + k}n\n" for k in range(sections))
    return "ladder\nVin in 0 DC 0 AC 1\n" + "".join(parts)


def state_variable(name, source, sink):
    """Three op-amps and eight passive parts; the low-pass output is `sink`."""
    return f"""R1{name} {source} s{name} 10k
R2{name} h{name} s{name} 12k
R3{name} {sink} s{name} 15k
R4{name} b{name} p{name} 33k
R5{name} p{name} 0 8.2k
X1{name} p{name} s{name} h{name} opamp
R6{name} h{name} i{name} 16k
C1{name} i{name} b{name} 10n
X2{name} 0 i{name} b{name} opamp
R7{name} b{name} j{name} 18k
C2{name} j{name} {sink} 6.8n
X3{name} 0 j{name} {sink} opamp
"""


def biquad(name, source, sink):
    """Tow-Thomas: three op-amps and eight passive parts."""
    return f"""R1{name} {source} a{name} 10k
R2{name} a{name} b{name} 27k
C1{name} a{name} b{name} 10n
R3{name} a{name} {sink} 12k
X1{name} 0 a{name} b{name} opamp
R4{name} b{name} c{name} 15k
C2{name} c{name} d{name} 8.2n
X2{name} 0 c{name} d{name} opamp
R5{name} d{name} e{name} 10k
R6{name} e{name} {sink} 11k
X3{name} 0 e{name} {sink} opamp
"""


SOURCE = "title\nVin in 0 DC 0 AC 1\n"
CIRCUITS = {
    "RC ladder": ladder(6),
    "RLC network": SOURCE + "R1 in a 50\nL1 a b 10m\nC1 b 0 1u\nL2 b out 4.7m\nC2 a out 220n\nR2 out 0 75\nR3 a b 1MEG\n",
    "Sallen-Key": SOURCE + "R1 in a 10k\nR2 a b 22k\nC1 a out 4.7n\nC2 b 0 1n\nX1 b f out opamp\nRa out f 5.6k\nRb f 0 10k\n",
    "state variable": SOURCE + state_variable("a", "in", "out"),
    "nine op-amps": SOURCE + biquad("a", "in", "x") + biquad("b", "x", "y") + biquad("c", "y", "out"),
    "controlled sources": SOURCE
    + "R1 in a 1k\nVs a b 0\nR2 b 0 2k\nF1 0 c Vs 3\nR3 c 0 470\nC1 c 0 100n\nG1 d 0 c b 2m\nR4 d 0 3.3k\n"
    + "H1 e d Vs 150\nR5 e f 1k\nE1 g f d c -2.5\nR6 g out 680\nC2 out 0 47n\nR7 out a 10k\nI2 0 out DC 1\n",
    "current input": "title\nIin a out AC 1\nR1 a 0 1k\nC1 a out 100n\nL1 out 0 50m\n",
}


def for_ngspice(netlist):
    """An exact op-amp: a source whose value is its own output plus the input voltage holds that voltage at 0."""

    def nullor(match):
        name, plus, minus, output = match.groups()
        return f"B{name} {output} 0 V = V({output}) + V({plus}) - V({minus})"

    return re.sub(r"^(X\S+) (\S+) (\S+) (\S+) opamp$", nullor, netlist, flags=re.MULTILINE)


class Circuit(CircuitTest):
    def test_agrees_with_ngspice(self):
        for name, netlist in CIRCUITS.items():
            for hertz in (10, 1234.5, 20000):
                with self.subTest(name, hertz=hertz):
                    expected = self.ngspice(for_ngspice(netlist), hertz)
                    source = "Iin" if "Iin" in netlist else "Vin"
                    value = complex(*self.answer(netlist, "--at", hertz, source=source)["value"])
                    self.assertLess(abs(value - expected), 1e-9 * abs(expected))

    def test_prints_the_textbook_formulas(self):
        self.assertEqual(self.analyse(RC).stdout, "H(s) = V(out) / Vin = N(s) / D(s)\nN(s) = 1\nD(s) = 1 + s*R1*C1\n")
        self.assertEqual(self.analyse(RC, "--format", "latex").stdout, "H(s) = \\frac{1}{1 + s R_{1} C_{1}}\n")
        self.assertEqual(self.answer(RC, output="in,out")["numerator"], "s*R1*C1")
        self.assertEqual(self.answer(RC, output="gnd")["numerator"], "0")
        for opamp in ("X1 0 m out OPAMP", "E1 out 0 opamp 0 m", "N1 out 0 0 m", "O1 0 m out"):
            answer = self.answer(f"{SOURCE}Ra in m\nRf m out\nRload out 0\n{opamp}\n")
            self.assertEqual((answer["numerator"], answer["denominator"]), ("-Rf", "Ra"))

    def test_reads_netlists_as_people_write_them(self):
        text = (
            "R-C filter, 1st order\n* a comment\n\n.PARAM cap = 1uF\nVIN In GND DC 0 AC 1 SIN(0 1 1k)\nr1 IN\n* between\n"
            "+ Out 0.001MEG ; inline\n\tc1 oUT 0 {cap} IC=0 $ inline\n.ac dec 10 1 1meg\n"
            ".control\nrun\n.endc\n.END\nQ1 after the end\n"
        )
        for saved in (text.encode(), text.replace("\n", "\r\n").encode("utf-16"), text.replace("uF", "µF").encode("latin-1")):
            value = self.answer(saved, "--at", 1000 / (2 * math.pi))["value"]
            self.assertAlmostEqual(complex(*value), 0.5 - 0.5j, places=12)

    def test_warns_of_what_spice_reads_differently_than_it_looks(self):
        self.assertIn("first line as the title", self.analyse("R9 out 0 1k" + RC[8:]).stderr)
        self.assertIn("femto", self.analyse(RC.replace("1u", "1F")).stderr)
        self.assertIn("line 5: node 'ot' has only one connection", self.analyse(RC + "R2 ot 0 1k\n").stderr)
        self.assertIn("M is milli", self.analyse(RC, "--at", "1MHz", status=2).stderr)

    def test_faults_get_their_line_and_cause(self):
        for extra, cause in [
            ("Q1 in out 0 npn", "line 5: 'Q1' is an unsupported element"),
            ("X1 in out 0 lm741", "line 5: 'X1' is an unsupported element"),
            ("E1 a 0 POLY(1) in 0 1 2", "line 5: 'E1' is an unsupported element"),
            ("R2 a b 1k", "line 5: node 'a' is floating"),
            ("E1 a 0 b 0 2", "line 5: node 'b' is floating"),
            ("V2 in 0 1", "line 5: 'V2' closes a loop"),
            ("r1 in 0 1k", "line 5: 'r1' is defined twice, first on line 3"),
            ("R2 in 0 4,7k", "line 5: 'R2' has a comma"),
            ("R2 in", "line 5: 'R2' lacks a node"),
            ("F1 in 0 R1 2", "line 5: 'F1' senses the current of 'R1'"),
            ("R2 out 0", "line 5: 'R2' has no numeric value"),
            ("R2 a 0 1k\nX1 in 0 a opamp", "no unique solution"),
        ]:
            done = self.analyse(RC + extra, "--at", 1, status=1)
            self.assertEqual((done.stdout, cause in done.stderr), ("", True), done.stderr)
        self.assertIn("unknown output node 'x'; the nodes are: '0', 'in', 'out'", self.analyse(RC, output="x", status=1).stderr)
        self.assertIn("sources are: 'Vin'", self.analyse(RC, source="R1", status=1).stderr)
        self.assertIn("denominator is zero", self.analyse("t\nI1 0 out\nC1 out 0 1", "--at", 0, source="I1", status=1).stderr)

    def test_a_limit_gives_a_message_and_no_formula(self):
        # A ladder of k sections has Fibonacci(2k + 1) terms below the line and one above it.
        self.assertEqual(len(self.answer(ladder(6), "--max-terms", 234)["denominator_terms"]), 233)
        for arguments, cause in [(("--max-terms", 233), "--max-terms"), (("--max-steps", 1000), "--max-steps")]:
            done = self.analyse(ladder(6), *arguments, status=1)
            self.assertEqual((done.stdout, cause in done.stderr), ("", True))
        self.assertIn("more than the limit", self.analyse(ladder(40), status=1).stderr)


if __name__ == "__main__":
    main()
