"""Matrices as SciPy, PETSc, archivers and compressors really write them."""

import bz2
import gzip
import io
import lzma
import resource
import sys
import tarfile
import zipfile

from harness import IS_SANITIZED, CommandTest, cube, main

try:
    import numpy as np
    import scipy.io
    import scipy.sparse as sparse
except ImportError:
    print("[  SKIPPED ] Commands.formats (SciPy is not installed)")
    sys.exit(77)

MATRIX = sparse.csc_matrix(sparse.random(12, 12, 0.3, random_state=1) + sparse.eye(12))
QUICKLY = ("--symbolic", "--orderings", "natural")


def saved(save, *arguments, **options):
    file = io.BytesIO()
    save(file, *arguments, **options)
    return file.getvalue()


def tar(members, compression="gz"):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w:" + compression) as archive:
        for name, contents in members.items():
            member = tarfile.TarInfo(name)
            member.size = len(contents)
            archive.addfile(member, io.BytesIO(contents))
    return file.getvalue()


def zipped(members):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return file.getvalue()


def zstd(contents):
    """A frame of one raw block."""
    header = b"\x28\xb5\x2f\xfd\xa0" + len(contents).to_bytes(4, "little")
    return header + (len(contents) << 3 | 1).to_bytes(3, "little") + contents


MARKET = saved(scipy.io.mmwrite, MATRIX, precision=17)
VECTOR = saved(scipy.io.mmwrite, np.ones((12, 1)))


class Formats(CommandTest):
    def setUp(self):
        super().setUp()
        self.write("zip", b"PK\x03\x04")
        self.write("mat", b"MATLAB 5.0 MAT-file")
        if "built without" in self.compare("zip", "mat", status=1).stderr:
            self.skipTest("built without libarchive or matio")

    def check(self, contents, expected=MATRIX, *arguments):
        notes = self.compare(self.write("in", contents), *QUICKLY, "--write-matrix", "out.mtx", *arguments).stderr
        self.assertEqual((sparse.csc_matrix(scipy.io.mmread(str(self.folder / "out.mtx"))) != expected).nnz, 0)
        return notes

    def refusal(self, contents, *arguments, **options):
        return self.compare(self.write("in", contents), *QUICKLY, *arguments, status=1, **options).stderr

    def test_compressions(self):
        for compress in (bz2.compress, lzma.compress, zstd):
            self.check(compress(MARKET))
            self.assertIn("truncated", self.refusal(compress(MARKET)[:-20]))

    def test_archives(self):
        download = {"g/g_b.mtx": VECTOR, "g/g_M.mtx": cube(2).encode(), "g/g.mtx": MARKET, "g/g_notes.txt": b"Hello"}
        for compression in ("", "gz", "bz2", "xz"):
            self.assertIn("'g/g.mtx' was read", self.check(tar(download, compression)))
        self.check(tar({"README": b"Hello", "b.mtx": VECTOR, "a.mtx.gz": gzip.compress(MARKET)}))
        two = tar({"a.mtx": cube(2).encode(), "b.mtx": MARKET})
        self.assertIn("--member: 'a.mtx', 'b.mtx'", self.refusal(two))
        self.check(two, MATRIX, "--member", "b.mtx")
        self.assertIn("--member", self.refusal(two, "--member", "c.mtx"))
        self.assertIn("in 'g/g.mtx': line", self.refusal(tar({**download, "g/g.mtx": MARKET[:-200]})))
        self.check(zipped({"a.mtx": MARKET}))
        for pack in (zipped, tar):
            self.check(pack({"a.npz": saved(sparse.save_npz, MATRIX), "b.zip": zipped({"c.mtx": MARKET})}))
            accented = pack({"Größe.mtx": MARKET, "行列.mtx": cube(2).encode(), "\x1b[0m.mtx": MARKET})
            self.assertIn("'Größe.mtx', '行列.mtx', '?[0m.mtx'", self.refusal(accented))
            self.check(accented, MATRIX, "--member", "Größe.mtx")

    def test_npz(self):
        for kind in (np.float64, np.float32, np.complex64, np.complex128, np.int8, np.uint16, bool):
            matrix = (MATRIX * (50 + 20j if np.dtype(kind).kind == "c" else 50)).astype(kind)
            self.check(saved(sparse.save_npz, matrix), matrix)
        for matrix in (MATRIX.tocsr(), MATRIX.tocoo(), MATRIX.todia(), MATRIX.tobsr((2, 3))):
            self.check(saved(sparse.save_npz, matrix, compressed=False))
        diagonals = MATRIX.todia()
        arrays = {"format": "dia", "shape": (12, 12), "offsets": diagonals.offsets.astype(">i8")}
        self.check(saved(np.savez, **arrays, data=np.asfortranarray(diagonals.data)))
        arrays = {"format": "coo", "shape": (2, 2), "data": [5.0], "coords": [[0], [2]]}
        self.assertIn("'coords' holds 2", self.refusal(saved(np.savez, **arrays)))

    def test_mat(self):
        problem = {"Problem": {"name": "g", "aux": {"M": sparse.eye(12, format="csc")}, "A": MATRIX, "b": np.ones(12)}}
        for compression in (False, True):
            contents = saved(scipy.io.savemat, problem, do_compression=compression)
            self.check(contents)
            self.check(tar({"g.mat": contents}))
            self.assertIn("truncated", self.refusal(contents[:-30]))
        for kind in (16, 17, 254):  # A function, an object and no class at all, each claiming 4 GB.
            damaged = bytearray(saved(scipy.io.savemat, {"K": MATRIX}))
            damaged[144], damaged[159] = kind, 0xF9
            self.assertIn("truncated or corrupt", self.refusal(bytes(damaged)))
        self.check(saved(scipy.io.savemat, {"K": MATRIX * 1j, "dense": np.eye(3)}), MATRIX * 1j)
        for kind in (np.float64, np.float32, np.complex64, np.int8, np.uint16, np.int64, bool):
            dense = (50 * MATRIX.toarray()).astype(kind)
            self.check(saved(scipy.io.savemat, {"K": dense}), sparse.csc_matrix(dense))
        two = saved(scipy.io.savemat, {"K": MATRIX, "M": MATRIX.T.tocsc()})
        self.assertIn("--member: 'K', 'M'", self.refusal(two))
        self.check(two, MATRIX.T, "--member", "M")

    def test_the_views_of_petsc(self):
        self.require("bin/plain_petsc")
        found = set()
        for view in ("ascii:m", "ascii:m:ascii_matlab", "binary:m"):
            self.run_program("plain_petsc", "-ksp_view_mat", view)
            (matrix,), _ = self.compare_json("m", *QUICKLY)
            found.add((matrix["n"], matrix["edges"], matrix["results"][0]["nnz_l"]))
        self.assertEqual(len(found), 1)

    def test_a_folder_may_hold_other_files(self):
        (self.folder / "run").mkdir()
        others = {"A.bin.info": b"-matload_block_size 1\n", "b.mtx": VECTOR, "plot.png": b"\x89PNG\0\0\0", "empty": b""}
        for name, contents in others.items():
            self.write(f"run/{name}", contents)
        self.assertIn("none of the files", self.compare("run", *QUICKLY, status=1).stderr)
        self.write("run/A.mtx", MARKET)
        matrices, notes = self.compare_json("run", *QUICKLY)
        self.assertEqual((len(matrices), notes.count("skipped, as it is no matrix")), (1, len(others)))
        self.compare("run/b.mtx", *QUICKLY, status=1)
        self.write("run/lost.mtx", "<html>")
        self.assertIn("lost.mtx: error", self.compare("run", *QUICKLY, status=1).stderr)

    def test_nothing_unpacks_beyond_the_limit(self):
        def cap_memory():
            if not IS_SANITIZED:
                resource.setrlimit(resource.RLIMIT_DATA, (200 << 20, 200 << 20))

        zeros = np.zeros((2000, 2000))
        streams = [compress(b" " * 10**7) * 100 for compress in (bz2.compress, lzma.compress)]
        packed = saved(np.savez_compressed, format="csr", shape=(1, 1), data=zeros)
        mat_file = saved(scipy.io.savemat, {"A": zeros}, do_compression=True)
        many = tar({f"{name}.gz": gzip.compress(b" " * 400_000) for name in "abc"} | {"d.mtx": MARKET})
        for contents in (*streams, many, tar({"a": zeros.tobytes()}), packed, mat_file):
            self.assertIn("limit of 1000000 bytes", self.refusal(contents, "--max-bytes", 10**6, preexec_fn=cap_memory))


if __name__ == "__main__":
    main()
