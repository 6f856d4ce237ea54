import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { InputError } from '../errors.ts';
import { artifactPath, kernelSets } from './artifacts.ts';
import { INSTRUCTION_SETS, type InstructionSet } from './instruction-sets.ts';
import type { Precision } from './precision.ts';
import { maximumPages, PAGE_BYTES, probeFile, variantName, wasmFile } from './wasm-variants.ts';

export type Backend = 'wasm' | 'native';
export type BackendChoice = 'auto' | Backend;

export type KernelFunction = (args: number, item: number, thread: number) => void;

interface Addon {
  supports(instructions: string): boolean;
  bind(instructions: string, double: boolean, index: number, start: Uint8Array): KernelFunction;
  adopt(start: Uint8Array, bytes: number): number;
}

/** One shared memory and the variant of the kernels that works on it. It can be posted to a thread. */
export interface Runtime {
  backend: Backend;
  instructions: string;
  precision: Precision;
  vectorBytes: number;
  memory: WebAssembly.Memory | SharedArrayBuffer;
  /** The first aligned address. */
  start: number;
}

const loadAddon = (set: string): Addon => createRequire(import.meta.url)(artifactPath(`${set}.node`));

/** HELMWAVE_INSTRUCTIONS names a variant to prefer over the best one. */
const preferred = (): string | undefined => process.env.HELMWAVE_INSTRUCTIONS;

let nativeSets: InstructionSet[] | undefined;

export function nativeInstructionSets(): InstructionSet[] {
  if (!nativeSets) {
    const sets = Object.keys(kernelSets());
    try {
      const addons = sets.map(loadAddon);
      nativeSets = INSTRUCTION_SETS.filter(({ name }) => addons.every((addon) => addon.supports(name)));
    } catch {
      nativeSets = [];
    }
  }
  return nativeSets;
}

let wasmSets: string[] | undefined;

/** Best first. 32-bit memory is the faster, where it is enough. */
export function wasmInstructionSets(): string[] {
  wasmSets ??= [
    variantName({ memory64: false, fused: true }),
    variantName({ memory64: false, fused: false }),
    variantName({ memory64: true, fused: true }),
  ].filter((name) => WebAssembly.validate(readFileSync(artifactPath(probeFile(name)))));
  return wasmSets;
}

export function chooseBackend(choice: BackendChoice): Backend {
  if (choice === 'wasm') return choice;
  if (nativeInstructionSets().length > 0) return 'native';
  if (choice === 'auto') return 'wasm';
  throw new InputError(
    'The native back end is not built here, or this processor has neither AVX2 nor NEON. Install a C compiler and run "npm rebuild helmwave", or use the wasm back end.',
  );
}

const isMemory64 = (instructions: string): boolean => instructions.startsWith('wasm64');
const wasmCeiling = (instructions: string): number => (maximumPages(isMemory64(instructions)) - 1) * PAGE_BYTES;

export function memoryCeiling(backend: Backend): number {
  return backend === 'native' ? Infinity : Math.max(...wasmInstructionSets().map(wasmCeiling));
}

function wasmMemory(bytes: number, memory64: boolean): WebAssembly.Memory {
  const pages = Math.ceil(bytes / PAGE_BYTES);
  const limits = memory64
    ? { address: 'i64', initial: BigInt(pages), maximum: BigInt(pages) }
    : { initial: pages, maximum: pages };
  return new WebAssembly.Memory({ ...limits, shared: true } as unknown as WebAssembly.MemoryDescriptor);
}

function nativeInstructionSet(): InstructionSet {
  const sets = nativeInstructionSets();
  return sets.find((set) => set.name === preferred()) ?? sets[0];
}

export const vectorBytesOn = (backend: Backend): number =>
  backend === 'native' ? nativeInstructionSet().vectorBytes : 16;

export function createRuntime(backend: Backend, precision: Precision, bytes: number): Runtime {
  const gibibytes = `${(bytes / 2 ** 30).toFixed(1)} GiB`;
  try {
    if (backend === 'native') {
      const { name, vectorBytes } = nativeInstructionSet();
      const memory = new SharedArrayBuffer(bytes);
      const start = loadAddon('core').adopt(new Uint8Array(memory, 0, 1), bytes);
      return { backend, instructions: name, precision, vectorBytes, memory, start };
    }
    const roomy = wasmInstructionSets().filter((name) => wasmCeiling(name) >= bytes);
    const instructions = roomy.find((name) => name === preferred()) ?? roomy[0];
    if (!instructions) {
      throw new InputError(
        `The solve needs ${gibibytes}, more than WebAssembly can address here. Use the native back end, Node 24 or a lower frequency.`,
      );
    }
    const memory = wasmMemory(bytes, isMemory64(instructions));
    return { backend, instructions, precision, vectorBytes: 16, memory, start: 0 };
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    throw new InputError(`The system refused ${gibibytes} of memory. Lower the frequency or crop the domain.`);
  }
}

export const bufferOf = ({ memory }: Runtime): ArrayBufferLike =>
  memory instanceof SharedArrayBuffer ? memory : memory.buffer;

/** This thread's functions for the kernels of one set, in the set's order. */
export function loadKernels(runtime: Runtime, set: string, names: string[]): KernelFunction[] {
  const { memory, instructions, precision } = runtime;
  if (memory instanceof SharedArrayBuffer) {
    const start = new Uint8Array(memory, 0, 1);
    return names.map((_, index) => loadAddon(set).bind(instructions, precision === 'double', index, start));
  }
  const module = new WebAssembly.Module(readFileSync(artifactPath(wasmFile(set, precision, instructions))));
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return names.map((name) => exports[name] as KernelFunction);
}
