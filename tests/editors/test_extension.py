import json
import re
import subprocess
import zipfile

import pytest
from running import ROOT, needs

import relang

EXTENSION = ROOT / "editors/vscode"
SNIPPETS = json.loads((EXTENSION / "snippets.json").read_text())


@pytest.mark.parametrize("name", SNIPPETS)
def test_a_snippet_is_a_sound_model_as_it_is_inserted(name):
    body = SNIPPETS[name]["body"]
    text = body if isinstance(body, str) else "\n".join(body)
    text = re.sub(r"\$\{\d+:([^}]*)\}|\$\{\d+\|(\w+)[^}]*\}|\$0", lambda match: match[1] or match[2] or "", text)
    assert {"a", "b", "c"} <= set(relang.loads(f"component a, b, c: reliability(0.9)\n{text}").events)


def test_the_extension_has_the_version_of_the_package():
    assert json.loads((EXTENSION / "package.json").read_text())["version"] == relang.__version__


@needs("npm")
@pytest.mark.skipif(not (EXTENSION / "node_modules/.bin/vsce").exists(), reason="run `npm ci` in editors/vscode")
def test_the_package_holds_all_that_its_manifest_names_and_needs_no_other_module(tmp_path):
    built = tmp_path / "relang.vsix"
    subprocess.run(["npm", "run", "vsix", "--", "--out", built], cwd=EXTENSION, check=True, capture_output=True)
    with zipfile.ZipFile(built) as package:
        manifest = package.read("extension/package.json").decode()
        named = {f"extension/{path}" for path in re.findall(r'"\./([^"]+)"', manifest)}
        assert len(named) == 4
        assert named <= set(package.namelist())
        bundle = package.read("extension/dist/extension.js").decode()
    assert "textDocument/inlayHint" in bundle
    built_in = subprocess.check_output(["node", "-p", "require('module').builtinModules.join(' ')"], text=True).split()
    assert set(re.findall(r'\brequire\("(?:node:)?([^"]+)"\)', bundle)) - set(built_in) == {"vscode"}
