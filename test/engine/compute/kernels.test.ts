import { nativeInstructionSets, wasmInstructionSets } from '../../../engine/compute/backends.ts';
import { describeKernels } from './kernel-suite.ts';

for (const precision of ['single', 'double'] as const) {
  for (const name of wasmInstructionSets()) describeKernels('wasm', name, precision);
  for (const { name } of nativeInstructionSets()) describeKernels('native', name, precision);
}
