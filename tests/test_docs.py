"""Every example in the README and the manual runs, and prints what the page shows."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "data" / "README.md"]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def squeezed(text):
    return " ".join(text.split())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_examples_run(page, cli, examples):
    shutil.copytree(examples, "data")
    namespace = {"__name__": "example"}
    for language, body in BLOCK.findall(page.read_text(encoding="utf-8")):
        if language == "python":
            exec(compile(body, str(page), "exec"), namespace)
        elif language == "toml" and (named := re.match(r"# (\S+\.toml)\n", body)):
            Path(named[1]).write_text(body, encoding="utf-8")
        elif language == "console":
            for example in re.split(r"^\$ ", body.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
                command, _, shown = example.partition("\n")
                program, *arguments = shlex.split(command, comments=True)
                assert program == "lifecast", command
                run = cli(*arguments)
                assert run.code == 0, f"{command}\n{run.err}"
                for line in shown.splitlines():
                    if line.strip() != "…":
                        assert squeezed(line) in squeezed(run.out + run.err), (
                            f"{command}\n{run.out}"
                        )


def test_links_between_pages_lead_somewhere():
    links = [
        (page, target)
        for page in PAGES
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links and not [link for link in links if not (link[0].parent / link[1]).exists()]
