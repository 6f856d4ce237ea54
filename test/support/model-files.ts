import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, type TestContext } from 'vitest';
import { openModel } from '../../app/jobs/problem/open-model.ts';
import { InputError } from '../../engine/errors.ts';
import { packagePath } from '../../engine/package-root.ts';

/** A folder that goes when the test file ends, and a way to put files in it. */
export function scratch() {
  const dir = mkdtempSync(join(tmpdir(), 'helmwave-files-'));
  afterAll(() => rmSync(dir, { recursive: true, force: true }));
  const path = (name: string) => join(dir, name);
  const put = (name: string, content: string | NodeJS.ArrayBufferView) => {
    writeFileSync(path(name), content);
    return path(name);
  };
  return { dir, path, put };
}

const PYTHON = '/usr/bin/python3';
const FIND_TOOLS = `import importlib.util as u; assert all(map(u.find_spec, 'segyio osgeo vtkmodules h5py netCDF4 scipy xarray'.split()))`;
export const hasOutsideTools = spawnSync(PYTHON, ['-c', FIND_TOOLS]).status === 0;

export function needOutsideTools(context: TestContext) {
  context.skip(!hasOutsideTools, "Debian's segyio, GDAL, VTK, h5py, netCDF4, SciPy and xarray are not all installed");
}

export const python = (script: string, ...args: string[]) =>
  JSON.parse(
    execFileSync(PYTHON, ['-B', packagePath('test/models', script), ...args], { encoding: 'utf8', maxBuffer: 2 ** 28 }),
  );

export interface Size {
  x: number;
  y?: number;
  z: number;
}

/** Whole numbers that differ along every axis, and rise with depth. write_models.py has the same. */
export const velocity = (x: number, y: number, z: number) => 1500 + 40 * z + 3 * x + 7 * y + ((x * z + y) % 5);

/** The test model with its axes in an order, fastest first. */
export function samples(size: Size, order = 'xyz', value = velocity) {
  const lengths = { y: 1, ...size };
  const axes = [...order.padEnd(3, 'y')] as ('x' | 'y' | 'z')[];
  const [fast, middle] = axes.map((axis) => lengths[axis]);
  return Float32Array.from({ length: lengths.x * lengths.y * lengths.z }, (_, i) => {
    const at = {
      [axes[0]]: i % fast,
      [axes[1]]: Math.floor(i / fast) % middle,
      [axes[2]]: Math.floor(i / fast / middle),
    };
    return value(at.x, at.y, at.z);
  });
}

export const bigEndian = (values: Float32Array) => Buffer.from(values.slice().buffer).swap32();

/** A whole property as a job sees it, indexed [z, y, x]. */
export async function load(file: string, layout = {}, quantity = 'vp') {
  const opened = await openModel({ vp: 1500, [quantity]: { file, ...layout } }, '.');
  try {
    const lattice = opened.lattices[quantity];
    const values = await opened.model[quantity].read({ start: { x: 0, y: 0, z: 0 }, shape: lattice.shape });
    return {
      ...opened,
      ...lattice,
      values: Float32Array.from(values),
      notes: [...opened.warnings, ...opened.assumptions].join('\n'),
    };
  } finally {
    opened.close();
  }
}

/** The message of a refusal, which must be an InputError on one line. */
export async function refusal(work: Promise<unknown>) {
  const outcome = await work.then(
    () => 'it was accepted',
    (cause) => cause,
  );
  expect(outcome).toBeInstanceOf(InputError);
  expect(outcome.message).not.toMatch(/\n|undefined/);
  return outcome.message as string;
}

export function largestDifference(a: ArrayLike<number>, b: ArrayLike<number>) {
  expect(a.length).toBe(b.length);
  let most = 0;
  for (let i = 0; i < a.length; i++) most = Math.max(most, Math.abs(a[i] - b[i]));
  return most;
}

export const utf16 = (text: string, mark = '\ufeff') => Buffer.from(mark + text, 'utf16le');
