// Runs on install, and behind a first start. A checkout has no build yet, and compiles the addons as part of it.
import { existsSync } from 'node:fs';

const compiler = new URL('../dist/engine/compute/native/compile.js', import.meta.url);
if (existsSync(compiler)) (await import(compiler.href)).compileNative();
