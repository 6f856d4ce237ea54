import json
import os
import shutil
import subprocess
import sys
import tomllib

import helmwave
from support import CHECKOUT, Case, main

PLAN = """
import sys
sys.modules.update(scipy=None, torch=None, xarray=None)
import helmwave
job = {"model": {"vp": 2000}, "domain": {"x": [0, 500], "z": [0, 500]}, "frequencies": [5]}
try:
    print(helmwave.plan({**job, "sources": [{"x": 9, "z": 9}]})["fits"], helmwave.__file__)
except helmwave.EngineError as error:
    print(error)"""


def pip(*words):
    subprocess.run([sys.executable, "-m", "pip", "-q", *words, "--no-index", "--no-deps"], check=True)


class Install(Case):
    def plan_from(self, site, **variables):
        env = {"PYTHONPATH": str(site), "PATH": os.environ["PATH"], **variables}
        run = subprocess.run([sys.executable, "-c", PLAN], cwd=site, env=env, stdout=subprocess.PIPE, text=True)
        return run.stdout

    def test_pip_installs_offline_and_the_package_finds_the_checkout(self):
        site = self.folder()
        pip("install", "--target", site, CHECKOUT / "python")
        self.assertEqual(self.plan_from(site), f"True {site}/helmwave/__init__.py\n")
        self.assertTrue((site / "helmwave" / "py.typed").exists())

    def test_a_wheel_says_in_one_line_how_to_get_an_engine(self):
        wheels, site = self.folder(), self.folder()
        pip("wheel", "--wheel-dir", wheels, CHECKOUT / "python")
        pip("install", "--target", site, *wheels.iterdir())
        self.assertRegex(self.plan_from(site, PATH=""), r"^No Helmwave engine.*npm install.*HELMWAVE_COMMAND.*\n$")
        script = CHECKOUT / "dist/app/cli/main.js"
        self.assertRegex(self.plan_from(site, HELMWAVE_COMMAND=str(script)), "^True")
        program = wheels / "helmwave"
        program.write_text(f'#!/bin/sh\nexec "{shutil.which("node")}" "{script}" "$@"\n')
        program.chmod(0o755)
        self.assertRegex(self.plan_from(site, PATH=str(wheels)), "^True")

    def test_the_version_is_that_of_the_engine(self):
        project = tomllib.loads((CHECKOUT / "python/pyproject.toml").read_text())["project"]
        version = json.loads((CHECKOUT / "package.json").read_text())["version"]
        self.assertEqual([helmwave.__version__, project["version"]], [version] * 2)


if __name__ == "__main__":
    main(globals())
