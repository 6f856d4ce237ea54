import type { InputFormat } from '../common/layout.ts';
import { LIMITS } from '../common/limits.ts';
import { parseJson } from '../common/notes.ts';
import type { Convention } from './arrange.ts';
import type { BlockReader, Triple } from './blocks.ts';

export type Attributes = ReadonlyMap<string, string | number[]>;

/** A numeric array in a file that holds several. */
export interface NamedArray {
  name: string;
  /** Fastest first, as are `dimensions`. */
  lengths: number[];
  /** For each axis, the name of the array that holds its coordinates, or a label. */
  dimensions?: (string | undefined)[];
  attributes: Attributes;
  chunked?: boolean;
  complex?: boolean;
  /** Reads the array as if it had these lengths. */
  reader(lengths: Triple): BlockReader;
}

export interface Container {
  format: InputFormat;
  arrays: NamedArray[];
  attributes: Attributes;
  convention: Convention;
}

export const sizeOf = ({ lengths }: NamedArray): number => lengths.reduce((a, b) => a * b, 1);
export const rankOf = ({ lengths }: NamedArray): number => lengths.filter((length) => length > 1).length;
export const leafOf = (name: string): string => name.slice(name.lastIndexOf('/') + 1);

export function textAttribute(attributes: Attributes, name: string): string | undefined {
  const value = attributes.get(name);
  return typeof value === 'string' ? value : undefined;
}

export function numbersOf(attributes: Attributes, name: string): number[] {
  const value = attributes.get(name);
  return Array.isArray(value) ? value : [];
}

export async function valuesOf(array: NamedArray): Promise<number[]> {
  const length = sizeOf(array);
  return length > LIMITS.samplesPerAxis ? [] : Array.from(array.reader([length, 1, 1])([0, 0, 0], [length, 1, 1]));
}

/** What the rest of the file says of one array. */
export class Surroundings {
  readonly #container: Container;
  readonly #array: NamedArray;

  constructor(container: Container, array: NamedArray) {
    this.#container = container;
    this.#array = array;
  }

  find(name: string): NamedArray | undefined {
    const beside = this.#array.name.slice(0, -leafOf(this.#array.name).length) + name;
    const named = (wanted: string): NamedArray | undefined =>
      this.#container.arrays.find((array) => array.name.toLowerCase() === wanted.toLowerCase());
    return named(beside) ?? named(name);
  }

  /** A text attribute of the file, or an entry of the JSON that segysak keeps them in. */
  text(name: string): string | undefined {
    const { attributes } = this.#container;
    const kept = (parseJson(attributes.get('seisnc')) as Record<string, unknown> | undefined)?.[name];
    return typeof kept === 'string' ? kept : textAttribute(attributes, name);
  }

  /** An attribute, or a small array, under the first of these names that the file has. */
  async numbers(...names: string[]): Promise<number[]> {
    for (const name of names) {
      const found = [this.#array, this.#container]
        .map(({ attributes }) => numbersOf(attributes, name))
        .find(({ length }) => length);
      const array = this.find(name);
      if (found || (array && sizeOf(array) <= 3)) return found ?? valuesOf(array as NamedArray);
    }
    return [];
  }
}
