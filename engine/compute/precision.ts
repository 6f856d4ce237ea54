export type Precision = 'single' | 'double';
export type FloatArray = Float32Array | Float64Array;

export const realBytes = (precision: Precision): number => (precision === 'single' ? 4 : 8);

export function floatArray(precision: Precision, length: number, shared = false): FloatArray {
  const type = precision === 'single' ? Float32Array : Float64Array;
  const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(length * type.BYTES_PER_ELEMENT);
  return new type(buffer as ArrayBuffer);
}
