import type { Precision } from './precision.ts';

export interface WasmVariant {
  precision: Precision;
  memory64: boolean;
  fused: boolean;
}

export const PAGE_BYTES = 65536;
export const maximumPages = (memory64: boolean): number => (memory64 ? 262144 : 65536);

/** Every runtime with 64-bit memory also has fused multiply-add. */
export const WASM_VARIANTS: WasmVariant[] = (['single', 'double'] as const).flatMap((precision) => [
  { precision, memory64: false, fused: false },
  { precision, memory64: false, fused: true },
  { precision, memory64: true, fused: true },
]);

export const variantName = ({ memory64, fused }: Omit<WasmVariant, 'precision'>): string =>
  `wasm${memory64 ? 64 : 32}${fused ? '-fma' : ''}`;

export const wasmFile = (set: string, precision: Precision, variant: string): string =>
  `${set}.${precision}.${variant}.wasm`;

/** An empty module that a runtime accepts only if it has the variant's features. */
export const probeFile = (variant: string): string => wasmFile('probe', 'single', variant);
