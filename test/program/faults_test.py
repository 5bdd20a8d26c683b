"""Does to the real program what users and their machines do to it.

usage: faults_test.py AMPOTIS MPIEXEC [TEST]...
"""
import json
import os
import pty
import signal
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path
from typing import Any, Callable

HERE = Path(__file__).resolve().parent
INPUTS = HERE.parent.parent / "inputs"
PROGRAM, MPIEXEC = sys.argv[1:3]


def deck(name: str, *settings: str) -> list[str]:
    return [str(INPUTS / name), *(word for setting in settings for word in ("--set", setting))]


DAM = deck("obstacle/dam.xml", "Grid/Cells={32,48}", "Solver/Method=SOR")
# Over-relaxed so far that it would take minutes. A restart may change that.
ENDLESS = DAM + ["--set", "Solver/Relaxation=1.999999", "--set", "Solver/Maximum Iterations=1e9"]
ALONE: list[str] = []
OFTEN = ["--checkpoint-every", "0.02"]


def on_ranks(count: int) -> list[str]:
    return [MPIEXEC, "-n", str(count)]


class Case(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.output = self.folder / "out"
        self.checkpoint = self.output / "checkpoint.nc"

    def command(self, arguments: list[str]) -> list[str]:
        return [PROGRAM, "--output", str(self.output), *arguments]

    def launch(self, command: list[str], output: int = subprocess.PIPE) -> "subprocess.Popen[str]":
        process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output,
                                   text=True, errors="replace")
        self.addCleanup(process.wait)
        self.addCleanup(process.terminate)
        return process

    def finish(self, process: "subprocess.Popen[str]", status: int, message: str = "") -> str:
        """Checks the exit status, and that a failure is told once. Returns all that was printed."""
        log, errors = process.communicate(timeout=60)
        self.assertEqual(process.returncode, status, log + errors)
        self.assertEqual(errors.count("ampotis: "), int(status > 0), errors)
        self.assertIn(message, errors)
        return log + errors

    def expect(self, status: int, arguments: list[str], message: str = "",
               under: list[str] = ALONE) -> str:
        return self.finish(self.launch(under + self.command(arguments)), status, message)

    def wait_for(self, condition: Callable[[], bool]) -> None:
        deadline = time.monotonic() + 60
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.005)

    def start_endless(self, under: list[str] = ALONE) -> "subprocess.Popen[str]":
        process = self.launch(under + self.command(ENDLESS + OFTEN))
        self.wait_for(self.checkpoint.exists)
        return process

    def files(self) -> dict[str, bytes]:
        return {file.name: file.read_bytes() for file in self.output.iterdir()}

    def summary(self) -> Any:
        return json.loads((self.output / "summary.json").read_text())

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text)
        return str(self.folder / name)


class Results(Case):
    @staticmethod
    def disk_of(size: int) -> list[str]:
        return ["prlimit", f"--fsize={size}"]

    def test_a_full_disk_leaves_the_earlier_results(self) -> None:
        self.expect(0, DAM)
        earlier = self.files()
        for size in (0, 3000, 20000, len(earlier["solution.nc"]) - 1):
            self.expect(1, DAM + ["--set", "Physics/Source=-2"], "cannot write", self.disk_of(size))
            self.assertEqual(self.files(), earlier)
        self.expect(1, deck("obstacle/dam.xml", "Grid/Cells={600,600}"), "File too large",
                    on_ranks(2) + self.disk_of(5_000_000))
        self.assertEqual(self.files(), earlier)

    def test_a_run_outlives_a_checkpoint_that_does_not_fit(self) -> None:
        steps = DAM + ["--set", "Grid/Cells={4,6}", "--set", "Solver/Tolerance=1e-3"]
        self.expect(0, steps)
        size = (self.output / "solution.nc").stat().st_size
        self.expect(0, steps + ["--checkpoint-every", "1e-9"], "goes on without",
                    self.disk_of(size + 100))

    def test_a_kill_leaves_the_earlier_results_and_a_checkpoint(self) -> None:
        self.expect(0, DAM)
        earlier = self.files()
        process = self.start_endless()
        self.expect(1, DAM, "another run is using it")
        process.kill()
        self.finish(process, -signal.SIGKILL)
        self.assertLessEqual(earlier.items(), self.files().items())
        self.assertIn("Going on from", self.expect(0, DAM + ["--restart"]))
        self.assertEqual(self.files().keys(), earlier.keys())

    def test_a_closed_pipe_does_not_end_the_run(self) -> None:
        reader, writer = os.pipe()
        os.close(reader)
        process = self.launch(self.command(DAM), writer)
        os.close(writer)
        self.assertEqual(process.wait(timeout=60), 0)
        self.assertTrue(self.summary()["converged"])

    def test_a_run_that_ends_between_its_renames_leaves_no_summary(self) -> None:
        sweep = deck("lubrication/speed_sweep.xml", "Sweep/Points=2", "Grid/Cells={60,8}")
        self.expect(0, sweep)
        (self.output / "coefficients.csv").unlink()
        (self.output / "coefficients.csv" / "in the way").mkdir(parents=True)
        self.expect(1, sweep, "coefficients.csv")
        self.assertFalse((self.output / "summary.json").exists())

    def test_a_bad_folder_is_found_before_the_solve(self) -> None:
        (self.output / "summary.json").mkdir(parents=True)
        self.expect(1, ENDLESS, "summary.json in it is a folder")
        self.expect(1, ENDLESS + ["--output", "/proc"], "cannot write")
        self.expect(1, ENDLESS + ["--output", self.write("file", "") + "/out"], "Not a directory",
                    on_ranks(2))


class Restarts(Case):
    def test_a_signal_stops_the_run_and_other_ranks_go_on(self) -> None:
        self.expect(0, DAM)
        answer = self.summary()["probes"]["middle"]["u"]
        for number, before, after in ((signal.SIGTERM, ALONE, on_ranks(3)),
                                      (signal.SIGHUP, ALONE, ALONE),
                                      (signal.SIGUSR1, on_ranks(2), ALONE)):
            process = self.start_endless(before)
            process.send_signal(number)
            self.finish(process, 1, "add --restart")
            self.expect(2, DAM + ["--restart", "--set", "Physics/Source=-2"], "Physics/Source")
            self.expect(0, DAM + ["--restart"], under=after)
            self.assertAlmostEqual(self.summary()["probes"]["middle"]["u"], answer, delta=1e-6)
            self.assertIn("before a restart", self.summary()["history"][0]["stage"])
            self.assertFalse(self.checkpoint.exists())

    def test_a_zeroed_block_of_a_checkpoint_is_refused_or_harmless(self) -> None:
        process = self.start_endless()
        process.terminate()
        self.finish(process, 1)
        whole, block = self.checkpoint.read_bytes(), 4096
        residuals, refusals = set(), ""
        for start in (len(whole), *range(0, len(whole), block)):
            zeros = bytes(len(whole[start:start + block]))
            self.checkpoint.write_bytes(whole[:start] + zeros + whole[start + block:])
            process = self.launch(self.command(DAM + ["--restart", "--set", "Output/Report=false"]))
            refusals += process.communicate(timeout=60)[1]
            self.assertIn(process.returncode, (0, 2))
            if process.returncode == 0:
                residuals.add(self.summary()["residual"])
        self.assertEqual(len(residuals), 1)
        self.assertIn("checksum is wrong. The file is damaged", refusals)

    def test_a_solution_of_format_1_starts_a_run(self) -> None:
        self.expect(0, DAM)
        cold = self.summary()
        self.expect(0, DAM + ["--start", str(HERE / "dam_format_1.nc")])
        self.assertLess(self.summary()["residual"], 1e-10)
        self.assertLess(self.summary()["history"][0]["residual"],
                        cold["history"][0]["residual"] / 2)

    def test_a_damaged_start_is_refused(self) -> None:
        whole = (HERE / "dam_format_1.nc").read_bytes()
        for size in (0, len(whole) // 2):
            (self.folder / "cut.nc").write_bytes(whole[:size])
            self.expect(2, DAM + ["--start", str(self.folder / "cut.nc")], "cut.nc")


class Ranks(Case):
    def test_ranks_that_fail_alone_end_the_job_with_one_message(self) -> None:
        command = on_ranks(1) + self.command(DAM) + [":", "-n", "2"] + self.command(["--wrong"])
        self.finish(self.launch(command), 2, "unknown option")

    def test_a_rank_that_runs_out_of_memory_ends_the_job(self) -> None:
        run = self.command(deck("obstacle/dam.xml", "Grid/Cells={3000,3000}"))
        command = on_ranks(1) + run + [":", "-n", "1", "prlimit", "--data=260000000"] + run
        self.finish(self.launch(command), 1, "out of memory")

    def test_a_fault_in_the_last_rank_s_part_is_told_once(self) -> None:
        self.expect(2, DAM + ["--set", "Physics/Source=sqrt(23-y)"], "not finite", on_ranks(3))


class Limits(Case):
    def refuse(self, content: str, message: str, head: str = "") -> str:
        file = self.write("deck.xml", f"{head}<ParameterList>{content}</ParameterList>")
        return self.expect(2, [file], message)

    def test_decks_past_the_limits_are_refused(self) -> None:
        self.refuse(" " * 16_000_000, "16 MB")
        self.refuse('<ParameterList name="a">' * 100000 + "</ParameterList>" * 100000, "deeper")
        self.refuse("".join(f'<Parameter name="{k}" value="1"/>' for k in range(100001)),
                    "100000 entries")
        self.expect(2, DAM + ["--set", "a/" * 50000 + "a=1"], "deeper")

    def test_formulas_have_a_limit(self) -> None:
        longest = "(" * 9998 + "-x " + ")" * 9998
        self.expect(0, DAM + ["--check", "--set", f"Physics/Source={longest}"])
        self.expect(2, DAM + ["--set", f"Physics/Source=+{longest}"], "longer than 19999")

    def test_entities_are_not_expanded(self) -> None:
        head = f'<!DOCTYPE d [<!ENTITY e SYSTEM "file://{self.write("other", "private")}">]>'
        told = self.refuse('<Parameter name="Problem" value="&e;"/>', "entities", head)
        self.assertNotIn("private", told)

    def test_what_cannot_fit_is_refused_before_it_is_allocated(self) -> None:
        matrix = self.write("a.mtx", "%%MatrixMarket matrix coordinate real general\n2e9 2e9 0\n")
        for arguments in (deck("obstacle/dam.xml", "Grid/Cells={8000,8000}"),
                          deck("shallow_water/harbour.xml", "Grid/Cells={3000,3000}"),
                          deck("shallow_water/harbour.xml", "Time/Levels=4001"),
                          deck("shallow_water/seiche.xml", "Time/Steps=2e9"),
                          deck("aquifer/seasons.xml", "Grid/Cells={5000,5000}"),
                          deck("porous_medium/barenblatt.xml", "Time/Steps=2e9"),
                          deck("lubrication/textured_pad.xml", "Grid/Cells={5000,5000}"),
                          deck("matrix_bounds/string.xml", f"System/A={matrix}")):
            with self.subTest(arguments):
                self.expect(2, arguments, "GB of memory", ["prlimit", "--as=3000000000"])


class Progress(Case):
    def test_a_terminal_gets_a_status_line_and_a_log_none(self) -> None:
        screen, terminal = pty.openpty()
        batch = self.launch(self.command(ENDLESS + ["--output", str(self.folder / "batch")]))
        watched = self.launch(self.command(ENDLESS), terminal)
        os.close(terminal)
        shown = b""
        while shown.count(b"Progress: ") < 3:
            shown += os.read(screen, 1000)
        watched.terminate()
        self.assertIn(b"\rProgress: residual", shown)
        batch.terminate()
        self.assertRegex(self.finish(batch, 1), r"\A[ -~\n]*\Z")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[3:])
