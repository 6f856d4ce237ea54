// Emits WebAssembly and C for each kernel set that changed, or only for the sets named as arguments.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { basename } from 'node:path';
import { artifactPath, type SetManifest } from '../engine/compute/artifacts.ts';
import { emitC } from '../engine/compute/emit/c.ts';
import { emitWat } from '../engine/compute/emit/wat.ts';
import { defineKernel, type Kernel } from '../engine/compute/language.ts';
import { compileNative } from '../engine/compute/native/compile.ts';
import { variantName, WASM_VARIANTS, wasmFile } from '../engine/compute/wasm-variants.ts';
import { packagePath } from '../engine/package-root.ts';
import { writeAtomically } from '../models/io/atomic.ts';

const publish = (file: string, content: string | Uint8Array): Promise<void> =>
  writeAtomically(artifactPath(file), content);

async function assemble(set: string, kernels: Kernel[]): Promise<void> {
  const { default: binaryen } = await import('binaryen');
  const { Atomics: Threads, SIMD128, RelaxedSIMD, Memory64, NontrappingFPToInt } = binaryen.Features;
  for (const variant of WASM_VARIANTS) {
    const module = binaryen.parseText(emitWat(kernels, variant));
    module.setFeatures(Threads | SIMD128 | RelaxedSIMD | Memory64 | NontrappingFPToInt);
    if (!module.validate()) throw new Error(`The kernel set "${set}" is not valid WebAssembly.`);
    module.runPasses([
      'simplify-locals-nostructure',
      'optimize-instructions',
      'vacuum',
      'reorder-locals',
      'coalesce-locals',
    ]);
    await publish(wasmFile(set, variant.precision, variantName(variant)), module.emitBinary());
    module.dispose();
  }
}

const probe = defineKernel('probe', { at: 'int' }, (k, { at }) => {
  k.store(at, k.addProduct(k.load(at), k.load(at, 16), k.load(at, 32)));
});

const header = readFileSync(packagePath('engine/compute/native/addon.h'), 'utf8');
const folder = packagePath('scripts/kernel-sets');
const asked = process.argv.slice(2).filter((name) => name !== '--no-native');
const sets = asked.length ? asked : readdirSync(folder).map((file) => basename(file, '.ts'));
mkdirSync(artifactPath(), { recursive: true });
// A set that a pull has renamed would otherwise still be loaded.
for (const file of readdirSync(artifactPath())) {
  const set = file.split('.')[0];
  if (file.endsWith('.json') && !existsSync(`${folder}/${set}.ts`)) rmSync(artifactPath(file));
}

for (const set of sets) {
  const { kernels }: { kernels: Kernel[] } = await import(`./kernel-sets/${set}.ts`);
  const source = emitC(kernels);
  const hash = createHash('sha256').update(header).update(source);
  for (const variant of WASM_VARIANTS) hash.update(emitWat(kernels, variant));
  const manifest: SetManifest = { digest: hash.digest('hex'), kernels: kernels.map(({ name }) => name) };
  const path = artifactPath(`${set}.json`);
  const current = existsSync(path) && JSON.parse(readFileSync(path, 'utf8')).digest === manifest.digest;
  if (!current) {
    await assemble('probe', [probe]);
    await assemble(set, kernels);
    await publish('addon.h', header);
    await publish(`${set}.c`, source);
    rmSync(artifactPath(`${set}.node`), { force: true });
  }
  if (!process.argv.includes('--no-native')) compileNative([set]);
  if (!current) await publish(`${set}.json`, JSON.stringify(manifest));
}
