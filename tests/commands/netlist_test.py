"""Netlists as schematic editors and simulators write them."""

from harness import CircuitTest, main

SOURCE = "title\nVin in 0 DC 0 AC 1\n"
RC = SOURCE + "R1 in out 1k\nC1 out 0 100n\n"
LOW_PASS = ".subckt lp a b params: r=1k c={1e-4/r}\nR1 a m {r}\nR2 m b {r/10}\nC1 b 0 {c}\n.ends lp\n"

# ngspice reads these as they stand.
SHARED = {
    "subcircuits": SOURCE + "X1 in a lp\nX2 a out lp r={2*k} c=47n\n.param k=1.1k\n" + LOW_PASS,
    "nesting": SOURCE + "X1 in out two k=3\n.subckt two p q k=1\nXa p m lp r={k*1k}\nXb m q lp\n.ends\n" + LOW_PASS,
    "inner definition": SOURCE + "X1 in out o\n.subckt o p q\n.subckt i a b\nR1 a b 2k\n.ends\nX1 p q i\nC1 q 0 1u\n.ends\n",
    "global": SOURCE + ".global ref\nRr ref 0 330\nR1 in out 1k\nX1 out s\n.subckt s a\nC1 a ref 1u\n.ends\n",
    "expressions": SOURCE + ".param a=2 b={a**3 - 1} c='sqrt(b+2)*1k'\n.func half(x) {x/2}\n"
    "R1 in out {half(c) + (a>1 ? 100 : 0) + max(1,2)*1e+1}\nC1 out 0 {1/(6.28*c*exp(ln(1k)))}\n",
    "transformer": SOURCE + "R1 in p 10\nL1 p 0 1m\nL2 out 0 4m\nK1 L1 L2 0.9\nR2 out 0 100\n",
    "three coils": SOURCE + "R1 in p 10\nL1 p 0 1m\nL2 0 q 4m\nL3 q out 2m\n"
    "K1 L1 L2 0.5\nK2 L2 L3 0.4\nK3 L1 L3 0.3\nR2 out 0 90\n",
    "copies": SOURCE + "R1 in a 1k m=4\nL1 a b 30m m=3\nC1 b 0 100n m=2\nG1 0 out b 0 1m m=5\nR2 out 0 1k scale=2\n",
    "copies of a subcircuit": SOURCE + "R0 in a 500\nX1 a out lp m=3\nRl out 0 2k\n" + LOW_PASS,
    "copies of a current": "title\nIin 0 out AC 1 m=3\nR1 out 0 1k\nC1 out 0 1u\n",
    "warm": RC.replace("1k", "1k tc1=0.01 tc2=1e-4") + "R2 out 0 2k warm\n.model warm r tc1=1m\n.temp 77\n",
    "ac resistance": RC.replace("1k", "1k ac=3k"),
    "port": "title\nVin in 0 dc 0 ac 1 portnum 1 z0 75\nR1 in out 50\nR2 out 0 50\n",
    "shunts": RC + "R2 in a 1k\nR3 a out 2k\n.options reltol=1e-4 cshunt=100n rshunt=5k\n",
    "waveforms": RC.replace("AC 1", "AC 1 0 SIN(0 1 1k) distof1 0.1") + "I2 out 0 PULSE (0 1m 0 1n 1n 1u 2u)\n",
    "commas": SOURCE + "R0 in 1 1k\nR1 1,0,1k\nE1 out 0 (1,0) 5\nR2 out 0 1k\n",
}

# Each with a netlist that ngspice reads and that means the same.
TRANSLATED = {
    "source parts": (
        RC.replace("AC 1", "AC 1 Rser=50 Cpar=1u"),
        "title\nVin s 0 AC 1\nRs s in 50\nCp in 0 1u\nR1 in out 1k\nC1 out 0 100n\n",
    ),
    "inductor parts": (
        SOURCE + "L1 in out 10m Ipk=2 Rser=5 Rpar=900 Cpar=1n m=2 mfg=\"A, Inc.\"\nR1 out 0 50\n",
        SOURCE + "L1 in a 5m\nRs a out 2.5\nRp in out 450\nCp in out 2n\nR1 out 0 50\n",
    ),
    "capacitor parts": (
        RC.replace("100n", "1u V=50 Rser=20 Lser=3m RLshunt=70 Rpar=9k Cpar=0"),
        SOURCE + "R1 in out 1k\nRs out a 20\nLs a b 3m\nRl a b 70\nC1 b 0 1u\nRp out 0 9k\n",
    ),
    "one card for three coils": (
        SHARED["three coils"].replace("K1 L1 L2 0.5\nK2 L2 L3 0.4\nK3 L1 L3 0.3", "K1 L1 L2 L3 0.5"),
        SHARED["three coils"].replace("0.4", "0.5").replace("0.3", "0.5"),
    ),
    "LTspice's op-amp": (
        SOURCE + "R1 in m 1k\nR2 m out 20k\nXU1 m 0 out opamp Aol=100K GBW=1Meg\n.lib opamp.sub\n.backanno\n",
        SOURCE + "R1 in m 1k\nR2 m out 20k\nG1 0 out 0 m 1e5\nR3 out 0 1\nC3 out 0 0.01591549430918953\n",
    ),
    "suffixes": (SOURCE + "R1 in a 4k7\nR2 a out 4R7\nC1 out 0 2e10aF\n", SOURCE + "R1 in out 4704.7\nC1 out 0 20n\n"),
    "nominal temperature": (RC.replace("1k", "1k tc=0.01,0.001"), RC),
    "KiCad": (".title KiCad\nVin Net-(R1-Pad1) GND AC 1\nR1 Net-(R1-Pad1) out 1k\nC1 out GND 100n\n.symbolic tf=Vin\n", RC),
    "PSpice": (
        "* PSpice\nVin $N_0001 0 AC 1 $ source\nR_R1 $N_0001 out rm 1k $load\n.model rm res (r=1 tc1=0.1)\n"
        "C_C1 0 out 100n TC=0,0\n.ALIASES\nR_R1 R1(1=$N_0001 2=out)\n.ENDALIASES\n.lib nom.lib\n.PROBE\n",
        RC,
    ),
    "sensing in copies": (
        SOURCE + "X1 in out s m=2\nRl out 0 1k\n"
        ".subckt s a b\nR1 a c 1k\nVs c 0 0\nF1 0 b Vs 3\nH1 d 0 Vs 50\nR2 d b 1k\n.ends\n",
        SOURCE + "X1 in out s\nX2 in out s\nRl out 0 1k\n"
        ".subckt s a b\nR1 a c 1k\nVs c 0 0\nF1 0 b Vs 3\nH1 d 0 Vs 50\nR2 d b 1k\n.ends\n",
    ),
}


class Netlists(CircuitTest):
    def check(self, netlist, for_ngspice):
        value = complex(*self.answer(netlist, "--at", 1234.5, source="Iin" if "Iin" in for_ngspice else "Vin")["value"])
        expected = self.ngspice(for_ngspice, 1234.5)
        self.assertLess(abs(value - expected), 1e-9 * abs(expected))

    def refusal(self, netlist):
        done = self.analyse(netlist, "--at", 1, status=1)
        self.assertEqual(done.stdout, "")
        return done.stderr

    def test_agree_with_ngspice(self):
        for name, pair in {**{name: (text, text) for name, text in SHARED.items()}, **TRANSLATED}.items():
            with self.subTest(name):
                self.check(*pair)

    def test_files_are_found_from_the_one_that_names_them(self):
        (self.folder / "my parts").mkdir()
        self.write("my parts/all.inc", ".lib corners.lib slow\nX1 in out lp r={k}\n.inc filter.sub\n")
        self.write("my parts/corners.lib", ".lib fast\n.param k=1\n.endl\n.lib slow\n.param k=3k\n.endl slow\n")
        self.write("my parts/filter.sub", LOW_PASS + ".subckt unused c b e\nQ1 c b e npn\n.ends\n")
        self.check(SOURCE + '.include "my parts/all.inc"\n', SOURCE + LOW_PASS + "X1 in out lp r=3k\n")
        self.check(SOURCE + ".lib my parts\\filter.sub\nX1 in out lp\n", SOURCE + LOW_PASS + "X1 in out lp\n")
        self.assertIn("line 7 of 'filter.sub': 'Q1' is an unsupported element, a transistor",
                      self.refusal(RC + ".inc my parts/filter.sub\nX1 in out 0 unused"))

    def test_symbols_keep_readable_names(self):
        answer = self.answer(SHARED["nesting"], output="X1.m")
        self.assertEqual(answer["numerator"], "1 + s*(X1.Xb.R1*X1.Xb.C1 + X1.Xb.R2*X1.Xb.C1)")
        self.assertIn("K1.M^2", self.answer(SHARED["transformer"])["denominator"])
        self.assertEqual(self.answer(RC.replace("AC 1", "Rser=1"))["denominator"], "1 + s*(Vin.Rser*C1 + R1*C1)")
        self.assertEqual(self.answer(TRANSLATED["KiCad"][0], output="V(Net-(R1-Pad1))")["output"], "Net-(R1-Pad1)")

    def test_the_micro_sign_is_read_in_any_encoding_or_refused(self):
        for sign in ("µ".encode(), "μ".encode(), "µ".encode().decode("latin-1").encode(), "μ".encode("shift-jis")):
            self.check(RC.encode().replace(b"100n", b"0.1" + sign + b"F"), RC)
        for suffix in ("\ufffd", "?", "x", "micro", "E"):
            self.assertIn("known suffix", self.refusal(RC.replace("100n", "0.1" + suffix)))

    def test_what_may_differ_from_the_simulator_gets_a_note(self):
        for netlist, note in [
            (RC + ".control\nalter R1=2k\n.endc", "line 6: 'alter r1=2k' alters a value"),
            (RC + ".step param k 1 2 1", ".step is not run"),
            (RC + ".lib absent.lib", "'absent.lib' is not there"),
            (RC.replace("100n", "5aF"), "atto"),
            (RC.replace("1k", "1M5"), "milli"),
            ("R0 out 0 Rload" + RC[5:], "first line as the title"),
        ]:
            self.assertIn(note, self.analyse(netlist).stderr)

    def test_where_simulators_differ_a_note_says_so_and_elsewhere_none(self):
        def circuit(cards):
            return "t\nVin in 0 AC 1\nC1 out 0 100n\n" + cards.replace(";", "\n") + "\n"

        part = ";.subckt part a b r=1k q=1;R1 a b {r};.ends"
        scaled = ";.func f(x) {x*q};.func g(x) {f(x)};.subckt part a b q=3;R1 a b {g(1k)};.ends"
        coils = "R1 in a 10;L2 out 0 4m;K1 L1 L2 .9;L1 a 0 1m"
        pinned = ";R2 low 0 1k;.subckt part a b gnd;R1 a b 1k;R3 b gnd 1k;.ends"
        self.write("early.inc", "R1 in out 1k\n.end\nR2 out 0 1k\n")
        self.write("last.inc", "R1 in out 1k\n.end\n* A remark.\n")
        for differing, agreed in [
            (".param q=7k;X1 in out part q=2k r={q*2}" + part, ".param q=7k;X1 in out part q={q} r={q*2}" + part),
            (".param q=7k;X1 in out part r={q}" + part, ".param r=7k;X1 in out part r={2*r}" + part),
            (".param q=2;X1 in out part q=5" + scaled, ".param q=2;X1 in out part q=2" + scaled),
            (".include early.inc", ".include last.inc"),
            ("R1 in out 1k tc1=.01;.temp 77;.options temp=50", "R1 in out 1k tc1=.01;.temp 77;.options temp=77"),
            (coils + " m=2", coils + " scale=2"),
            ("X1 in out low part" + pinned, "X1 in out 0 part" + pinned),
            (".global g;X1 in out low part" + pinned.replace("gnd", "g"), "X1 in out low part" + pinned.replace("gnd", "g")),
            ("R1 in out {1k + -2^2}", "R1 in out {1k - 2^2}"),
            ("R1 in out {1k + (-2)^3}", "R1 in out {1k + (-2)^2}"),
        ]:
            self.assertIn("simulators differ", self.analyse(circuit(differing), "--at", "1k").stderr, differing)
            self.assertNotIn("simulators differ", self.analyse(circuit(agreed), "--at", "1k").stderr, agreed)
            if "r={2*r}" not in agreed:
                value = complex(*self.answer(circuit(agreed), "--at", "1k")["value"])
                self.assertAlmostEqual(value, self.ngspice(circuit(agreed), 1000), 9, agreed)

    def test_all_else_is_refused_by_name(self):
        for extra, cause in [
            ("V2 a 0 AC 1 Lser=1m", "field 'Lser'"),
            ("V2 a 0 AC 1 z0=50", "no portnum"),
            ("I2 out 0 1m load", "field 'load'"),
            ("I2 out 0 R=5", "field 'R'"),
            ("V2 a 0 {2*V(in)}", "depends on a voltage"),
            ("R2 out 0 R={k*V(out)}", "depends on a voltage"),
            ("R2 out 0 1k Rser=1", "field 'Rser'"),
            ("R2 out 0 1k m=0", "m above 0"),
            ("R2 out 0 1k tc=1\n.temp 0 50", "depends on the temperature"),
            ("R2 out 0 rm 1k\n.model rm res r=2", "sets 'r'"),
            ("R2 out 0 {a}\n.param a={b} b={a}", "defined by itself"),
            ("R2 out 0 {gauss(1)}", "no function 'gauss'"),
            ("C2 out 0 Q=1n*x", "field 'Q'"),
            ("D1 out 0 d", "a diode"),
            ("E1 a 0 value={2*V(in)}", "plain gain"),
            ("K1 R1 C1 0.5", "no inductor"),
            (".options rseries=1", "option 'rseries'"),
            (".if (1)", "'.if' is not supported"),
            (".include absent.cir", "finds no file 'absent.cir'"),
            ("X1 in out 0 lp\n" + LOW_PASS, "has 3 nodes, but 'lp' has 2"),
            ("X1 in out lp gain=2\n" + LOW_PASS, "sets 'gain'"),
            ("X1 in out lp\n" + LOW_PASS + LOW_PASS.replace("/10", ""), "defined differently"),
            (".subckt s a", "has no .ends"),
        ]:
            self.assertIn(cause, self.refusal(RC + extra))

    def test_cycles_depth_and_size_are_limited(self):
        def chain(length, uses):
            body = "".join(f"X{use} a s{{0}}\n" for use in range(uses))
            levels = "".join(f".subckt s{level} a\n{body.format(level + 1)}.ends\n" for level in range(length))
            return f"X1 out s0\n{levels}.subckt s{length} a\n.ends\n"

        for level in range(30):
            self.write(f"{level}.inc", f".inc {level + 1}.inc\n" * 2)
        self.write("30.inc", "")
        doubling = "".join(f".func f{level}(x) {{f{level + 1}(x) + f{level + 1}(x)}}\n" for level in range(60))
        for extra, cause in [
            (".include a.cir", "include itself"),
            (".include 0.inc", "more than 1000 included files"),
            (".include /dev/zero", "finds no file"),
            ("X1 out s\n.subckt s a\nX1 a s\n.ends", "contain itself"),
            (chain(100, 1), "nests more than 64"),
            (chain(40, 2), "too large"),
            ("R2 out 0 {" + "(" * 100000 + "}", "nests more than"),
            ("R2 out 0 {f0(1)}\n" + doubling + ".func f60(x) {x}", "take too long"),
        ]:
            self.assertIn(cause, self.refusal("*" + RC + extra))


if __name__ == "__main__":
    main()
