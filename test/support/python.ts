import { spawnSync } from 'node:child_process';

export interface Python {
  path: string;
  version: string;
  /** Those of the optional ones that it has. */
  modules: string[];
}

const PROBE = `
import importlib.util, json, sys, numpy
assert sys.version_info >= (3, 11)
modules = [name for name in ("scipy", "torch", "xarray", "pip") if importlib.util.find_spec(name)]
print(json.dumps({"path": sys.executable, "version": f"NumPy {numpy.__version__}", "modules": modules}))`;

/** Every Python here that the package can run on, one for each version of NumPy. */
export function findPythons(): Python[] {
  const found = [process.env.HELMWAVE_PYTHON, 'python3', '/usr/bin/python3'].flatMap((name): Python[] => {
    const probe = name ? spawnSync(name, ['-c', PROBE], { encoding: 'utf8' }) : undefined;
    return probe?.status === 0 ? [JSON.parse(probe.stdout)] : [];
  });
  return found.filter((python, i) => found.findIndex(({ version }) => version === python.version) === i);
}
