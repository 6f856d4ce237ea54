export interface InstructionSet {
  name: string;
  vectorBytes: number;
  /** A condition for the C preprocessor. */
  compiledIf: string;
  /** What the processor must have beyond its architecture's baseline. */
  features?: string[];
}

/** Best first. Defining HELMWAVE_TEST_NEON compiles NEON's source on any processor, for tests. */
export const INSTRUCTION_SETS: InstructionSet[] = [
  { name: 'avx512', vectorBytes: 64, compiledIf: 'defined(__x86_64__)', features: ['avx512f', 'avx512dq', 'fma'] },
  { name: 'avx2', vectorBytes: 32, compiledIf: 'defined(__x86_64__)', features: ['avx2', 'fma'] },
  { name: 'neon', vectorBytes: 16, compiledIf: 'defined(__aarch64__) || defined(HELMWAVE_TEST_NEON)' },
];
