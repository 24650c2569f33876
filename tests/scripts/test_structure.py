"""Each check of structure.py fails on a seeded fault."""

import subprocess
import sys
from pathlib import Path

import pytest

SOUND = {
    "part/Cargo.toml": '[package]\nname = "part"\n[lib]\ntest = false\n',
    "part/src/lib.rs": "mod high;\nmod low;\npub use high::High;\n",
    "part/src/high.rs": "use crate::low::Low;\npub struct High(Low);\n",
    "part/src/low.rs": "// Not code: crate::high::High\npub struct Low;\n",
}


def check(root: Path, files: dict[str, str]) -> tuple[int, str]:
    for name, text in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_text(text)
    command = [sys.executable, str(Path(__file__).with_name("structure.py")), str(root)]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    return ran.returncode, ran.stderr


def test_a_sound_crate_passes(tmp_path: Path) -> None:
    assert check(tmp_path, SOUND) == (0, "")


@pytest.mark.parametrize(
    ("seeded", "error"),
    [
        ("use crate::high::High;", "in a circle: part/src/high.rs part/src/low.rs"),
        ("use crate::High;", "in a circle"),
        ("fn make() -> super::high::High {}", "in a circle"),
        ("enum High {}", "several types are called High"),
        (
            "#[cfg(test)]\nmod tests {\n#[test]\nfn runs() {}\n}",
            "never run: part/src/low.rs",
        ),
    ],
)
def test_a_seeded_fault_fails(tmp_path: Path, seeded: str, error: str) -> None:
    low = "part/src/low.rs"
    status, said = check(tmp_path, {**SOUND, low: SOUND[low] + seeded})
    assert status == 1 and error in said, said


def test_a_test_file_that_no_module_names_fails(tmp_path: Path) -> None:
    tests = {
        "part/tests/all/main.rs": "mod named;",
        "part/tests/all/named.rs": "#[test]",
    }
    assert check(tmp_path, SOUND | tests) == (0, "")
    status, said = check(tmp_path, {"part/tests/all/lost.rs": "#[test]"})
    assert status == 1 and "never run: part/tests/all/lost.rs" in said, said


def test_a_folder_without_crates_fails(tmp_path: Path) -> None:
    assert check(tmp_path, {})[0] == 1
